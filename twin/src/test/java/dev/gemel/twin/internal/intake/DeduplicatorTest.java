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
  void itHoldsExactlyTheLatestFingerprints(int capacity) {
    Random random = new Random(capacity);
    Deduplicator deduplicator = new Deduplicator(DESK, capacity);
    Set<Long> latest = new LinkedHashSet<>();
    for (int i = 0; i < 20_000; i++) {
      deduplicator = i % 500 == 0 ? new Deduplicator(deduplicator) : deduplicator;
      // Few values, with many alike in their low bits, so that they collide in the table.
      long fingerprint = (long) random.nextInt(capacity) << 32 | (random.nextInt(7) - 3 & 0xFFFF);
      assertThat(deduplicator.contains(fingerprint)).isEqualTo(latest.contains(fingerprint));
      if (latest.add(fingerprint)) {
        deduplicator.add(fingerprint);
        if (latest.size() > capacity) {
          latest.remove(latest.iterator().next());
        }
      }
    }
    assertThat(Arrays.stream(deduplicator.fingerprints()).boxed())
        .containsExactlyElementsOf(latest);
  }
}
