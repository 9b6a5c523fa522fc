package dev.gemel.twin.internal.plant;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;

/** The usual time between a sensor's messages: the median of the last few intervals. */
final class Cadence extends Stateful<Cadence> {
  private static final int RECENT = 7;
  private static final int ENOUGH = 3;

  /** So many usual intervals without a message are a silence. */
  static final double SILENCE = 10;

  /** The latest first. */
  @Stored private double[] intervals = {};

  @Stored private double usual = Double.POSITIVE_INFINITY;
  @Stored private boolean regular;

  /** A burst of messages does not shorten it, unless they are regular. */
  void add(double interval) {
    if (!(interval > 0)) {
      return;
    }
    intervals =
        intervals.length < RECENT ? Arrays.copyOf(intervals, intervals.length + 1) : intervals;
    System.arraycopy(intervals, 0, intervals, 1, intervals.length - 1);
    intervals[0] = interval;
    if (intervals.length >= ENOUGH && (interval != usual || !regular)) {
      double median = new Draws(intervals).quantile(0.5);
      boolean even =
          Arrays.stream(intervals).filter(each -> Math.abs(each / median - 1) < 0.1).count()
              > intervals.length * 2L / 3;
      usual = even || Double.isInfinite(usual) ? median : Math.max(usual, median);
      regular |= even;
    }
  }

  /** Infinite until it is known. */
  double usual() {
    return usual;
  }

  /** Whether the messages have ever come at equal intervals. */
  boolean isRegular() {
    return regular;
  }
}
