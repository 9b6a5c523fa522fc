package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.PoissonCount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The spells since the speed was last measured, with the times at which they began. */
final class DurationBatch {
  /** Fewer spells than this could be strays, and move the speed only a little. */
  static final int MIN_TO_JUMP = 4;

  private static final int ROOM = 16;

  /** The low end, the high end and the start of each spell. */
  private double[] numbers;

  private int size;
  private double opened;
  private int ended;

  DurationBatch(double opened) {
    this.opened = opened;
    numbers = new double[3 * ROOM];
  }

  DurationBatch(DurationBatch other) {
    opened = other.opened;
    numbers = Arrays.copyOf(other.numbers, 3 * Math.max(ROOM, other.size));
    size = other.size;
    ended = other.ended;
  }

  /** Begins the next batch, which is likely to need the same room. */
  void open(double now) {
    if (numbers.length > 3 * 4 * Math.max(ROOM, size)) {
      numbers = new double[3 * Math.max(ROOM, size)];
    }
    opened = now;
    size = 0;
    ended = 0;
  }

  void add(CensoredDuration spell, double start) {
    int at = 3 * size++;
    if (at == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * at);
    }
    numbers[at] = spell.low();
    numbers[at + 1] = spell.high();
    numbers[at + 2] = start;
    ended += spell.hasEnded() ? 1 : 0;
  }

  int size() {
    return size;
  }

  List<CensoredDuration> spells() {
    return first(size, 1);
  }

  /** So many of its spells, stretched by a factor. */
  List<CensoredDuration> first(int count, double factor) {
    List<CensoredDuration> spells = new ArrayList<>(count);
    for (int at = 0; at < 3 * count; at += 3) {
      spells.add(new CensoredDuration(numbers[at] * factor, numbers[at + 1] * factor));
    }
    return spells;
  }

  int ended() {
    return ended;
  }

  double opened() {
    return opened;
  }

  /**
   * The evidence about the speed, exact near {@code logSpeed}. If that is far off, it is taken
   * around the speed that fits the batch instead.
   */
  PoissonCount measure(SpeedEstimator yardstick, double logSpeed) {
    double centre = logSpeed;
    double hazard = hazard(yardstick, centre);
    double slope = yardstick.slope();
    boolean stalled = hazard - ended > (MIN_TO_JUMP - 0.5) * CensoredDuration.MAX_HAZARD;
    if (stalled
        || (ended >= MIN_TO_JUMP
            && Math.abs(hazard - ended) > 3 * Math.sqrt(Math.min(hazard, ended)))) {
      double before = hazard;
      double balance = Math.max(1, ended);
      double low = logSpeed - 8;
      double high = logSpeed + 8;
      while ((high - low) * yardstick.slope() > 0.05) {
        centre = (low + high) / 2;
        hazard = hazard(yardstick, centre);
        low = hazard < balance ? centre : low;
        high = hazard < balance ? high : centre;
      }
      hazard = Math.max(hazard, balance / 4);
      // In a heavy tail the hazard hardly grows with the speed. At the usual slope, a few ends that
      // came close together would seem far less likely at the old speed than they are.
      if (centre > logSpeed && hazard > before) {
        slope = Math.min(slope, Math.log(hazard / before) / (centre - logSpeed));
      }
    }
    return new PoissonCount(ended, hazard + 1e-9, slope, centre);
  }

  /** Only the hazard met since the batch opened counts; the batch before took the rest. */
  private double hazard(SpeedEstimator yardstick, double logSpeed) {
    double factor = yardstick.factor(logSpeed);
    double sum = 0;
    for (int at = 0; at < 3 * size; at += 3) {
      sum +=
          yardstick.hazard(
              (opened - numbers[at + 2]) * factor, numbers[at] * factor, numbers[at + 1] * factor);
    }
    return sum;
  }

  Saved save() {
    return new Saved()
        .put("opened", opened)
        .putAll("spells", spells(), CensoredDuration::save)
        .put("starts", IntStream.range(0, size).mapToDouble(i -> numbers[3 * i + 2]).toArray());
  }

  static DurationBatch restore(Saved saved) {
    DurationBatch batch = new DurationBatch(saved.number("opened"));
    double[] starts = saved.numbers("starts");
    saved
        .parts("spells")
        .forEach(spell -> batch.add(CensoredDuration.restore(spell), starts[batch.size]));
    return batch;
  }
}
