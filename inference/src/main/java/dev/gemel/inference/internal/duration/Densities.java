package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import java.util.Arrays;

/**
 * The log densities of fixed durations under many sets of parameters. A twin's first fits spend
 * most of their time here, so the logs of the durations are computed once. Immutable.
 */
final class Densities {
  private final double[] lengths;
  private final double[] logs;

  /** They must be above 0, and must not change. */
  Densities(double[] lengths) {
    this.lengths = lengths;
    logs = Arrays.stream(lengths).map(Math::log).toArray();
  }

  /** In the order of the durations. */
  double[] logs(LearnedFamily family, double[] parameters) {
    double location = parameters[0];
    return switch (family) {
      case EXPONENTIAL, GAMMA ->
          gamma(family.distribution(parameters), family.shape(parameters), location);
      case WEIBULL -> weibull(family.shape(parameters), location);
      case LOGNORMAL, MIXTURE -> lognormals(new LognormalParts(family, parameters));
    };
  }

  /** Relative to the density at the mean, which avoids a gamma function for each duration. */
  private double[] gamma(Distribution distribution, double shape, double logMean) {
    double mean = Math.exp(logMean);
    double atMean = distribution.logDensity(mean);
    double[] out = new double[logs.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = atMean + (shape - 1) * (logs[i] - logMean) - shape * (lengths[i] / mean - 1);
    }
    return out;
  }

  private double[] weibull(double shape, double logScale) {
    double logShape = Math.log(shape);
    double[] out = new double[logs.length];
    for (int i = 0; i < out.length; i++) {
      double logHazard = shape * (logs[i] - logScale);
      out[i] = logShape + logHazard - Math.exp(logHazard) - logs[i];
    }
    return out;
  }

  private double[] lognormals(LognormalParts parts) {
    double[] out = parts.logDensities(logs);
    for (int i = 0; i < out.length; i++) {
      out[i] -= logs[i];
    }
    return out;
  }
}
