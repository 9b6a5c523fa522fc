package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/** Draws one input's durations during a run. */
final class DurationStream {
  private final Distribution base;
  private final Schedule scale;
  private final RandomStream random;

  /** A cache of the last step of the scale that was looked up, with its bounds and value. */
  private int step;

  private double from;
  private double until;
  private double factor;

  DurationStream(Durations durations, RandomStream random) {
    this.base = durations.base();
    this.scale = durations.scale();
    this.random = random;
  }

  /** A duration that begins now. */
  double next(double now) {
    return unscaled() * scale(now);
  }

  /** The chance that a duration which began before time 0 has lasted {@code elapsed}. */
  double survival(double elapsed) {
    return scale.value(0) == 0 ? 0 : Math.exp(base.logSurvival(elapsed / scale.value(0)));
  }

  /** A duration that {@link #scale} has yet to multiply. */
  double unscaled() {
    return base.sample(random);
  }

  double scale(double now) {
    if (now >= until || now < from) {
      // A run that has restarted is back at an earlier time.
      step = scale.stepAt(now, now < from ? 0 : step);
      from = step == 0 ? Double.NEGATIVE_INFINITY : scale.end(step - 1);
      until = scale.end(step);
      factor = scale.value(step);
    }
    return factor;
  }

  /** What is left at time 0 of a duration that has lasted {@code elapsed}. */
  double remaining(double elapsed, RandomStream initial) {
    double first = scale.value(0);
    return first == 0 ? 0 : first * base.sampleRemaining(elapsed / first, initial);
  }
}
