package dev.gemel.inference.internal.survival;

import dev.gemel.des.internal.entity.DurationClock;

/**
 * Work that goes at a speed which changes in steps, and stands still where that is 0. Before the
 * first step and after the last it goes at their mean speed.
 */
public final class WorkClock implements DurationClock {
  /** Work that fills a day exactly must not spill into the next by rounding. In seconds. */
  private static final double SLACK = 1e-5;

  private final double[] times;
  private final double[] speeds;
  private final double[] done;
  private final double meanSpeed;

  /** {@code times} are the bounds of the steps, so there is one more of them. It keeps both. */
  public WorkClock(double[] times, double[] speeds) {
    this.times = times;
    this.speeds = speeds;
    done = new double[times.length];
    for (int step = 0; step < speeds.length; step++) {
      done[step + 1] = done[step] + speeds[step] * (times[step + 1] - times[step]);
    }
    meanSpeed = Math.max(1e-9, done[speeds.length] / (times[speeds.length] - times[0]));
  }

  @Override
  public double duration(double start, double work) {
    double target = doneBy(start) + work;
    int step = lastBelow(done, target - Math.min(SLACK, work / 2));
    int from = Math.max(0, step);
    return work == 0 ? 0 : Math.max(0, times[from] + (target - done[from]) / speed(step) - start);
  }

  @Override
  public double work(double start, double elapsed) {
    return Math.max(0, doneBy(start + elapsed) - doneBy(start));
  }

  private double doneBy(double time) {
    int step = lastBelow(times, time);
    int from = Math.max(0, step);
    return done[from] + speed(step) * (time - times[from]);
  }

  private double speed(int step) {
    return step < 0 || step == speeds.length ? meanSpeed : speeds[step];
  }

  /** The index of the last value below this one, or -1. The values never fall. */
  static int lastBelow(double[] values, double value) {
    int low = -1;
    int high = values.length - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (values[middle] < value) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }
}
