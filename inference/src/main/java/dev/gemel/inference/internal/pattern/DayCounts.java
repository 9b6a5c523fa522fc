package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One day's data: a Poisson count and its exposure in each slot, whose ratio estimates the level.
 */
final class DayCounts {
  final long number;
  final double[] count;
  final double[] exposure;

  /** The slots of an unexplained silence, which may have been a closure or an outage. */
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
    return IntStream.of(Slots.PER_DAY * 3 / 24, Slots.PER_DAY - 1)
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

  /** The length of the stored arrays tells how many slots the day had. */
  static DayCounts restore(Saved saved) {
    DayCounts day = new DayCounts(saved.whole("number"));
    double[] silent = new double[saved.numbers("count").length];
    Arrays.stream(saved.wholes("silent")).forEach(slot -> silent[(int) slot] = 1);
    double[] silentShare = Slots.regrid(silent, Slots.PER_DAY);
    double[] count = Slots.regrid(saved.numbers("count"), Slots.PER_DAY);
    double[] exposure = Slots.regrid(saved.numbers("exposure"), Slots.PER_DAY);
    double storedPerSlot = (double) silent.length / Slots.PER_DAY;
    for (int slot = 0; slot < Slots.PER_DAY; slot++) {
      day.count[slot] = storedPerSlot * count[slot];
      day.exposure[slot] = storedPerSlot * exposure[slot];
      day.silent[slot] = silentShare[slot] > 0;
    }
    return day;
  }
}
