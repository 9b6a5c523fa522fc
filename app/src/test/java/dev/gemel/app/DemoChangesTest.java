package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The demo's plant changes every twelve hours, on a cycle that no weekly pattern fits. */
class DemoChangesTest {
  private static final double HOUR = 3600;

  @Test
  void eachChangeIsReportedForItsInputAtAboutItsSize() {
    Model model = ModelFile.parse(DemoPlant.MODEL, "demo").model();
    Twin twin = new Twin(model);
    Deque<Event> events =
        new ArrayDeque<>(
            DemoPlant.events(model, DemoPlant.HOURS, Integer.getInteger("gemel.seed", 1)));
    List<String> wrong = new ArrayList<>();
    for (int hour = 12; hour < DemoPlant.HOURS; hour += 12) {
      double changed = (double) DemoPlant.OPENING.getEpochSecond() + hour * HOUR;
      while (!events.isEmpty() && Event.seconds(events.getFirst().time()) < changed + 11 * HOUR) {
        twin.offer(events.removeFirst());
      }
      DemoPlant.Phase before = DemoPlant.phase(hour - 1);
      DemoPlant.Phase after = DemoPlant.phase(hour);
      Map<String, Double> factors =
          Map.of(
              "calls.arrivals", before.callsPerHour() / after.callsPerHour(),
              "agents.service", after.serviceSeconds() / before.serviceSeconds(),
              "agents.patience", 1.0);
      for (Map.Entry<String, List<Change>> input : twin.snapshot().changes().entrySet()) {
        double factor = factors.get(input.getKey());
        List<Change> found =
            input.getValue().stream().filter(change -> change.found() > changed - HOUR).toList();
        // A size rests on an hour or more after the change: some 150 events, so 0.25 is three
        // standard errors.
        boolean right =
            factor == 1
                ? found.isEmpty()
                : found.size() == 1
                    && Math.abs(found.get(0).time() - changed) < 2 * HOUR
                    && Math.abs(Math.log(found.get(0).factor() / factor)) < 0.25;
        if (!right) {
          wrong.add(
              "hour " + hour + ", " + input.getKey() + " by " + (float) factor + ": " + found);
        }
      }
    }
    assertThat(wrong).isEmpty();
  }
}
