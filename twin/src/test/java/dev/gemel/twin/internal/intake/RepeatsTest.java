package dev.gemel.twin.internal.intake;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Model;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepeatsTest {
  private static final Model DESK =
      new Model("desk", ZoneOffset.UTC, List.of(), List.of(), Feed.USUAL);

  @ParameterizedTest
  @ValueSource(ints = {1, 17, 100, 1000})
  void itHoldsExactlyTheLatestFingerprints(int most) {
    Random random = new Random(most);
    Deduplicator repeats = new Deduplicator(DESK, most);
    Set<Long> latest = new LinkedHashSet<>();
    for (int i = 0; i < 20_000; i++) {
      // Few values, with many alike in their low bits, so that they collide in the table.
      long print = (long) random.nextInt(most) << 32 | (random.nextInt(7) - 3 & 0xFFFF);
      assertThat(repeats.contains(print)).isEqualTo(latest.contains(print));
      if (latest.add(print)) {
        repeats.add(print);
        if (latest.size() > most) {
          latest.remove(latest.iterator().next());
        }
      }
    }
    assertThat(Arrays.stream(repeats.fingerprints()).boxed()).containsExactlyElementsOf(latest);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 17, 1000})
  void theShortWayForEventsInOrderGivesTheSameAnswersAlsoAfterARestart(int most) {
    Random random = new Random(most);
    Deduplicator repeats = new Deduplicator(DESK, most);
    Set<Long> latest = new LinkedHashSet<>();
    int now = 0;
    int found = 0;
    for (int i = 0; i < 30_000; i++) {
      // Spells of perfect order, of crowded instants and of disorder take turns.
      int spell = i / 1500 % 3;
      now += random.nextInt(spell == 1 ? 20 : 2) == 0 ? 1 : 0;
      int time = now - (spell == 2 && random.nextBoolean() ? random.nextInt(most) : 0);
      String entity = "e" + random.nextInt(spell == 1 ? 30 : 3);
      Event event = Event.of(time, EventType.ARRIVE, entity, "", "");
      long print = Deduplicator.mix(time, entity);
      assertThat(repeats.contains(print, event)).isEqualTo(latest.contains(print));
      if (latest.add(print)) {
        repeats.add(print, event);
      } else {
        found++;
      }
      if (latest.size() > most) {
        latest.remove(latest.iterator().next());
      }
      if (i % 7001 == 7000) {
        repeats = new Deduplicator(DESK, most);
        latest.forEach(repeats::add);
      } else if (i % 500 == 0) {
        repeats = new Deduplicator(repeats);
      }
    }
    assertThat(found).isGreaterThan(1000);
  }
}
