package dev.gemel.twin.forecast;

import dev.gemel.des.flow.InitialState;
import dev.gemel.twin.mirror.Duty;
import dev.gemel.twin.mirror.Mirror;
import dev.gemel.twin.mirror.StationMirror;
import dev.gemel.twin.mirror.Stay;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the mirrored state into the state that runs start from. */
final class StartingState {
  private StartingState() {}

  /** Adds to {@code warnings} whatever the model cannot account for. */
  static InitialState of(Model model, Mirror mirror, double now, List<String> warnings) {
    InitialState initial = new InitialState();
    for (int source = 0; source < model.sources().size(); source++) {
      if (!Double.isNaN(mirror.lastEntry(source))) {
        initial.sinceArrival(source, now - mirror.lastEntry(source));
      }
    }
    for (int i = 0; i < model.stations().size(); i++) {
      add(initial, i, model.stations().get(i), mirror.station(i), now, warnings);
    }
    return initial;
  }

  private static void add(
      InitialState initial,
      int index,
      StationSpec spec,
      StationMirror station,
      double now,
      List<String> warnings) {
    Map<String, Double> stoppedAt = new HashMap<>();
    for (Duty.Outage outage : station.duty().outages()) {
      initial.down(index, now - outage.since());
      stoppedAt.put(outage.entity(), outage.since());
    }
    if (!stoppedAt.isEmpty() && spec.breakdowns() == null) {
      warnings.add(
          spec.name()
              + ": servers down: "
              + station.duty().outages().size()
              + "; they count as up, because the model gives no repair time; add breakdowns");
    }
    int overdue = 0;
    for (Stay stay : station.inService()) {
      double served = Math.max(0, stoppedAt.getOrDefault(stay.entity(), now) - stay.since());
      initial.inService(index, stay.source(), served);
      if (spec.service() instanceof Timing.Known known
          && known.distribution().logSurvival(served * (1 - 1e-6)) == Double.NEGATIVE_INFINITY) {
        overdue++;
      }
    }
    if (overdue > 0) {
      warnings.add(
          spec.name()
              + ": entities overdue, in service for longer than the model allows: "
              + overdue
              + "; they end at once");
    }
    station.waiting().forEach(stay -> initial.waiting(index, stay.source(), now - stay.since()));
  }
}
