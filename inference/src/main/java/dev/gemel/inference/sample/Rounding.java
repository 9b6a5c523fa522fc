package dev.gemel.inference.sample;

import dev.gemel.inference.score.Draws;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds the step to which values were rounded, in whatever unit, and whether it matters. */
final class Rounding {
  /** Below this many steps in a standard deviation, a density is a poor approximation of a mass. */
  private static final double MIN_STEPS_PER_SD = 5;

  private Rounding() {}

  static double thatMatters(Sample sample) {
    double[] values = sample.seen();
    if (values.length == 0) {
      return 0;
    }
    boolean zero = values[0] == 0 && !sample.hasNegatives();
    boolean lone =
        values[0] == values[values.length - 1]
            && (zero || (values.length > 1 && isWithinAllBounds(values[0], sample)));
    if (lone) {
      // The likelihood is unbounded at a single value, so the step is taken from the bounds.
      values = DoubleStream.concat(sample.ends(), DoubleStream.of(0)).sorted().toArray();
    }
    double largest = Math.max(-values[0], values[values.length - 1]);
    if (largest == 0 || (lone && sample.censored() == 0)) {
      return 0;
    }
    double step = step(values, largest);
    double sd = new Draws(Arrays.stream(values).map(x -> x / largest).toArray()).sd() * largest;
    if (zero || lone) {
      // No lifetime is exactly 0, so the value must be one too short to be recorded.
      return step > 0
          ? step
          : Math.min(sd / 100, Arrays.stream(values).filter(x -> x > 0).min().orElse(largest));
    }
    if (step == 0 || !hasRepeats(values)) {
      return 0;
    }
    // Sheppard's correction to the variance, against a quarter of that variance's standard error.
    double noise = 0.25 * Math.sqrt(2.0 / values.length);
    boolean biased = Math.pow(step / sd, 2) / 12 > noise;
    if (values[0] > 0) {
      double logCorrection =
          Arrays.stream(values).map(x -> Math.pow(step / x, 2) / 12).average().orElseThrow();
      biased |=
          logCorrection
              > noise * Math.pow(new Draws(Arrays.stream(values).map(Math::log).toArray()).sd(), 2);
    }
    return biased || (sample.censored() == 0 && sd < MIN_STEPS_PER_SD * step) ? step : 0;
  }

  private static boolean isWithinAllBounds(double value, Sample sample) {
    return IntStream.range(0, sample.size())
        .allMatch(i -> sample.low(i) <= value && value <= sample.high(i));
  }

  private static boolean hasRepeats(double[] sorted) {
    return IntStream.range(1, sorted.length).anyMatch(i -> sorted[i] == sorted[i - 1]);
  }

  /** The largest number of which all values are multiples, or 0 if it would be negligible. */
  private static double step(double[] sorted, double largest) {
    double gap = Double.POSITIVE_INFINITY;
    for (int i = 1; i < sorted.length; i++) {
      if (sorted[i] - sorted[i - 1] > 1e-12 * largest) {
        gap = Math.min(gap, sorted[i] - sorted[i - 1]);
      }
    }
    for (int parts = 1;
        parts <= 1000 && Double.isFinite(gap) && gap / parts > 1e-10 * largest;
        parts++) {
      double step = refined(sorted, gap / parts);
      if (step > 0) {
        return new BigDecimal(step).round(new MathContext(12)).doubleValue();
      }
    }
    return 0;
  }

  /** Each value refines the step, so that its error does not add up over large multiples. */
  private static double refined(double[] values, double guess) {
    double step = guess;
    for (double value : values) {
      double multiple = Math.rint(value / step);
      if (Math.abs(value / step - multiple) > 1e-5) {
        return 0;
      }
      step = multiple == 0 ? step : value / multiple;
    }
    return step;
  }
}
