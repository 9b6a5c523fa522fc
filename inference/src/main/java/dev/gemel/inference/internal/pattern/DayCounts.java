package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** One day's evidence: in each slot, a count over an exposure estimates the level. */
final class DayCounts {
  final long number;
  final double[] count;
  final double[] exposure;

  /** Slots in a silence that nothing explained, which may have been a closure or an outage. */
  final boolean[] silent;

  DayCounts(long number) {
    this.number = number;
    count = new double[Slots.PER_DAY];
    exposure = new double[Slots.PER_DAY];
    silent = new boolean[Slots.PER_DAY];
  }

  DayCounts(DayCounts other) {
    number = other.number;
    count = other.count.clone();
    exposure = other.exposure.clone();
    silent = other.silent.clone();
  }

  int weekday() {
    return Slots.weekday(number);
  }

  /** Whether nothing happened at three in the morning, or just before midnight. */
  boolean isQuietAtNight() {
    return IntStream.of(6, Slots.PER_DAY - 1)
        .anyMatch(slot -> exposure[slot] > 0 && count[slot] == 0);
  }

  Saved save() {
    return new Saved()
        .put("number", number)
        .put("count", count)
        .put("exposure", exposure)
        .put(
            "silent",
            LongStream.range(0, silent.length).filter(slot -> silent[(int) slot]).toArray());
  }

  static DayCounts restore(Saved saved) {
    DayCounts day = new DayCounts(saved.whole("number"));
    saved.numbers("count", day.count);
    saved.numbers("exposure", day.exposure);
    Arrays.stream(saved.wholes("silent")).forEach(slot -> day.silent[(int) slot] = true);
    return day;
  }
}
