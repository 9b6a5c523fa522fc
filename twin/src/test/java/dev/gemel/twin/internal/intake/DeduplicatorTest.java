package dev.gemel.twin.internal.intake;

import static org.assertj.core.api.Assertions.assertThat;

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

class DeduplicatorTest {
  private static final Model DESK =
      new Model("desk", ZoneOffset.UTC, List.of(), List.of(), Feed.USUAL);

  @ParameterizedTest
  @ValueSource(ints = {1, 17, 100, 1000})
  void itHoldsExactlyTheLatestFingerprints(int most) {
    Random random = new Random(most);
    Deduplicator repeats = new Deduplicator(DESK, most);
    Set<Long> latest = new LinkedHashSet<>();
    for (int i = 0; i < 20_000; i++) {
      repeats = i % 500 == 0 ? new Deduplicator(repeats) : repeats;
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
}
