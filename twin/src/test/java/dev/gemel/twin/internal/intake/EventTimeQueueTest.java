package dev.gemel.twin.internal.intake;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventTimeQueueTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 50})
  void itGivesTheEarliestInstantAsAStableSortWould(int disorder) {
    Random random = new Random(disorder);
    EventTimeQueue queue = new EventTimeQueue();

    List<Observation> all = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      Event event =
          Event.of(
              Math.floor(i / 4.0) + random.nextInt(disorder),
              EventType.ARRIVE,
              "e" + random.nextInt(2),
              "",
              "");
      Observation next = new Observation(event, 0, i);
      queue.add(next);

      all.add(next);
      if (all.size() > 100) {
        long earliest = Collections.min(all, Observation.ORDER).event().time();
        List<Observation> instant =
            all.stream()
                .filter(each -> each.event().time() == earliest)
                .sorted(Observation.ORDER)
                .toList();
        assertThat(queue.takeInstant()).isEqualTo(instant);
        all.removeAll(instant);
        assertThat(byTime(queue.all())).isEqualTo(byTime(all));
        queue = queue.copy();
      }
    }
  }

  private static Map<Long, List<Observation>> byTime(List<Observation> observations) {
    return observations.stream().collect(Collectors.groupingBy(Observation::time));
  }
}
