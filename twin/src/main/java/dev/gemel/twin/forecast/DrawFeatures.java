package dev.gemel.twin.forecast;

import dev.gemel.inference.internal.learn.TimeScaledDurations;
import java.util.Arrays;
import java.util.function.Function;

/** The few numbers of an input's draw on which the outputs of a forecast mostly depend. */
final class DrawFeatures {

  /** Patience, for one, matters by its short end. */
  private static final double SHORT_END = 0.2;

  private DrawFeatures() {}

  /**
   * The log of the mean speed and its square, how much of it comes early, and the hazard of short
   * durations.
   */
  static Function<TimeScaledDurations, double[]> ofTiming(TimeScaledDurations estimate) {
    double usualSpeed = mean(estimate.speed(), 1);
    double usual = Math.log(usualSpeed / Math.min(1e12, estimate.base().mean()));
    double shortTime = estimate.base().inverseLogSurvival(-SHORT_END) / usualSpeed;
    return paced -> {
      double[] speeds = paced.speed();
      double speed = mean(speeds, 1);
      double off = Math.log(speed / Math.min(1e12, paced.base().mean())) - usual;
      return new double[] {
        off,
        off * off,
        Math.log(mean(speeds, 3) / speed),
        Math.log(1e-3 - Math.max(-10, paced.base().logSurvival(shortTime * speed)))
      };
    };
  }

  /** The mean number of servers, over the horizon and early in it, and its reciprocal. */
  static Function<Inputs.Staff, double[]> ofStaff(double[] starts) {
    return staff -> {
      double[] counts = new double[starts.length];
      Arrays.setAll(counts, i -> staff.cover().serversAtFirst(staff.planned().at(starts[i])));
      double mean = mean(counts, 1);
      return new double[] {mean, mean(counts, 3), 1 / (1 + mean)};
    };
  }

  /** Of the first of so many parts. */
  private static double mean(double[] steps, int parts) {
    int count = (steps.length + parts - 1) / parts;
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += steps[i];
    }
    return sum / count;
  }
}
