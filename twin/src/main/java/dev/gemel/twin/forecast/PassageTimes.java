package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * When something happens in each run, in seconds.
 *
 * @param sorted infinite where it had not happened when the run was stopped
 */
@Internal
public record PassageTimes(List<Double> sorted) {
  /** A run with NaN, in which the question does not arise, is left out. */
  static PassageTimes of(DoubleStream times) {
    return new PassageTimes(times.filter(time -> !Double.isNaN(time)).sorted().boxed().toList());
  }

  /** Infinite if no run has it by then. */
  public double quantile(double p) {
    return sorted.isEmpty()
        ? Double.POSITIVE_INFINITY
        : sorted.get(Math.min(sorted.size() - 1, (int) (p * sorted.size())));
  }
}
