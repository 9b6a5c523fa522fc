package dev.gemel.inference.internal.pattern;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What was stored under another number of slots a day keeps its times of day. */
class StoredPatternTest {
  private static final long MONDAY = 4;

  @ParameterizedTest
  @ValueSource(ints = {24, 48, 72, 96})
  void aDayKeepsItsCountsAndSilences(int slots) {
    double[] exposure = new double[slots];
    Arrays.fill(exposure, 86_400.0 / slots);
    DayCounts day =
        DayCounts.restore(
            new Saved()
                .put("number", MONDAY)
                .put(
                    "count",
                    IntStream.range(0, slots)
                        .mapToDouble(i -> i < slots / 2 ? 0 : 960.0 / slots)
                        .toArray())
                .put("exposure", exposure)
                .put("silent", LongStream.range(0, slots / 4).toArray()));
    for (int slot = 0; slot < Slots.PER_DAY; slot++) {
      assertThat(day.exposure[slot]).isCloseTo(Slots.SECONDS, within(1e-9));
      assertThat(day.count[slot])
          .isCloseTo(slot < Slots.PER_DAY / 2 ? 0 : 960.0 / Slots.PER_DAY, within(1e-9));
      assertThat(day.silent[slot]).isEqualTo(slot < Slots.PER_DAY / 4);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {24, 48, 72, 96})
  void aPatternKeepsTheLevelOfEachHour(int slots) {
    double[] hourOfWeek =
        IntStream.range(0, 7 * slots).map(i -> i * 24 / slots).asDoubleStream().toArray();
    WeeklyPattern pattern =
        WeeklyPattern.restore(
            new Saved()
                .put("log_mean", hourOfWeek)
                .put("log_variance", new double[7 * slots])
                .put("log_closed", -1.0));
    for (int slot = 0; slot < 7 * Slots.PER_DAY; slot++) {
      int hour = slot * 24 / Slots.PER_DAY;
      assertThat(pattern.logMean(MONDAY * Slots.PER_DAY + slot)).isCloseTo(hour, within(1e-9));
    }
  }
}
