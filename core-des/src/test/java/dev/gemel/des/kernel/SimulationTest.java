package dev.gemel.des.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.des.internal.queue.EventQueue;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private final Simulation simulation = new Simulation();
  private final List<String> seen = new ArrayList<>();

  @Test
  void ordersByTimeThenPriorityThenInsertion() {
    simulation.schedule(2, () -> seen.add("late"));
    simulation.schedule(1, () -> seen.add("first in"));
    simulation.schedule(1, () -> seen.add("second in"));
    simulation.schedule(1, 5, () -> seen.add("urgent"));
    simulation.cancel(simulation.schedule(9, () -> seen.add("cancelled")));
    simulation.run();
    assertThat(seen).containsExactly("urgent", "first in", "second in", "late");
    assertThat(simulation.now()).isEqualTo(2);
    assertThat(simulation.step()).isFalse();
  }

  @Test
  void anEventAtTheStopTimeRunsOnce() {
    simulation.schedule(10, () -> seen.add("at " + simulation.now()));
    simulation.runUntil(10);
    assertThat(seen).containsExactly("at 10.0");
    simulation.runUntil(20);
    assertThat(seen).containsExactly("at 10.0");
    assertThat(simulation.now()).isEqualTo(20);
  }

  @Test
  void aHandleCancelsOnlyItsOwnAction() {
    long spent = simulation.schedule(1, () -> {});
    simulation.run();
    List<Long> handles = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      String name = "action " + i;
      handles.add(simulation.schedule(i, () -> seen.add(name)));
    }
    assertThat(simulation.cancel(spent)).isFalse();
    handles.subList(1, 99).forEach(simulation::cancel);
    simulation.run();
    assertThat(seen).containsExactly("action 0", "action 99");
  }

  @Test
  void refusesToGoBackInTime() {
    assertThatThrownBy(() -> simulation.schedule(-1, () -> {})).hasMessageContaining("-1.0");
    assertThatThrownBy(() -> simulation.schedule(Double.NaN, () -> {})).hasMessageContaining("NaN");
    simulation.runUntil(5);
    assertThatThrownBy(() -> simulation.runUntil(4)).hasMessageContaining("4.0");
  }

  @Test
  void theQueueAgreesWithASortAlsoAfterDroppingEvents() {
    record Entry(double time, int priority, int event) {}
    RandomStream random = RandomStream.of(1);
    EventQueue queue = new EventQueue();
    List<Entry> expected = new ArrayList<>();
    Map<Entry, Integer> slots = new HashMap<>();
    for (int event = 0; event < 5000; event++) {
      Entry entry =
          new Entry(
              random.below(10) == 0 ? Double.POSITIVE_INFINITY : random.below(50),
              random.below(3),
              event);
      slots.put(entry, queue.add(entry.time(), entry.priority(), event));
      expected.add(entry);
      expected.sort(Comparator.comparingDouble(Entry::time).thenComparingInt(Entry::priority));
      while (!expected.isEmpty() && random.below(event < 3000 ? 3 : 5) < (event < 3000 ? 1 : 4)) {
        if (random.below(2) == 0) {
          Entry dropped = expected.remove(random.below(expected.size()));
          assertThat(queue.remove(slots.get(dropped))).isEqualTo(dropped.event());
        } else {
          assertThat(queue.firstTime()).isEqualTo(expected.get(0).time());
          assertThat(queue.remove(queue.firstSlot())).isEqualTo(expected.remove(0).event());
        }
      }
    }
    queue.clear();
    assertThat(queue.firstTime()).isInfinite();
  }

  @Test
  void aFailingReplicationSurfacesInTheCaller() {
    IntConsumer task =
        i -> {
          if (i == 77) {
            throw new IllegalStateException("replication 77");
          }
        };
    assertThatThrownBy(() -> Replications.run(100, 4, task)).hasMessage("replication 77");
  }
}
