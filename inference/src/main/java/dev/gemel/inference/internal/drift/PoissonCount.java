package dev.gemel.inference.internal.drift;

/** A count whose mean is {@code exposure * exp(slope * (logLevel - centre))}. */
public record PoissonCount(double count, double exposure, double slope, double centre)
    implements Measurement {

  /** Above this variance a posterior is too skewed for Laplace's method. */
  private static final double MAX_LAPLACE_VARIANCE = 0.1;

  private static final int NODES = 10;
  private static final double SPACING = 0.6;

  /** A count whose mean is the level times the exposure. */
  public PoissonCount(double count, double exposure) {
    this(count, exposure, 1, 0);
  }

  /** Laplace's method, with the first correction of the mean for skewness. */
  @Override
  public Updated update(double mean, double variance) {
    double prior = Math.min(300, slope * (mean - centre));
    double spread = slope * slope * variance;
    double mode = prior;
    double fitted = exposure * Math.exp(prior);
    if (spread * Math.abs(count - fitted) > 0.3) {
      // Newton's method converges fast from the answer for a gamma prior.
      double ratio = (1 + count * spread) / (1 + fitted * spread);
      mode += Math.log(ratio);
      fitted *= ratio;
    }
    for (int i = 0; i < 50; i++) {
      double step =
          Math.min(2, (spread * (count - fitted) - (mode - prior)) / (1 + spread * fitted));
      mode += step;
      if (Math.abs(step) < 0.02) {
        fitted *= 1 + step + step * step / 2;
        break;
      }
      fitted *= Math.exp(step);
    }
    double shrink = 1 + spread * fitted;
    double after = spread / shrink;
    double logLikelihood =
        count * mode
            - fitted
            - (mode - prior) * (mode - prior) / (2 * spread)
            - Math.log(shrink) / 2;
    Updated updated =
        after > MAX_LAPLACE_VARIANCE
            ? integrate(mode, fitted, (mode - prior) / spread, spread, after, logLikelihood)
            : new Updated(
                logLikelihood,
                centre + (mode - after * after * fitted / 2) / slope,
                variance / shrink);
    return Double.isFinite(updated.logLikelihood() + updated.mean() + updated.variance())
        ? updated
        : asNormal(mean, variance);
  }

  /**
   * A fallback for when a steep slope overflows Laplace's method: the log count is taken as normal.
   */
  private Updated asNormal(double mean, double variance) {
    double noise = 1 / (slope * slope * (count + 0.5));
    double error = centre + Math.log((count + 0.5) / exposure) / slope - mean;
    double total = variance + noise;
    return new Updated(
        -error * error / (2 * total) - Math.log(total / noise) / 2,
        mean + error * variance / total,
        variance * noise / total);
  }

  /**
   * Sums the moments on a grid around the mode, where the log prior falls at the rate {@code
   * gradient}.
   */
  private Updated integrate(
      double mode, double fitted, double gradient, double spread, double after, double laplace) {
    double sd = Math.sqrt(after);
    double mass = 0;
    double first = 0;
    double second = 0;
    for (int node = -NODES; node <= NODES; node++) {
      double d = node * SPACING * sd;
      double weight =
          Math.exp((count - gradient) * d - fitted * Math.expm1(d) - d * d / (2 * spread));
      mass += weight;
      first += weight * d;
      second += weight * d * d;
    }
    first /= mass;
    return new Updated(
        laplace + Math.log(mass * SPACING / Math.sqrt(2 * Math.PI)),
        centre + (mode + first) / slope,
        (second / mass - first * first) / (slope * slope));
  }

  @Override
  public boolean isEventful() {
    return count > 0;
  }

  /** The count with a slope of 1 that has the same score and information at the centre. */
  PoissonCount plain() {
    double information = slope * slope * exposure;
    return slope == 1 && centre == 0
        ? this
        : new PoissonCount(
            Math.max(0, information + slope * (count - exposure)), information * Math.exp(-centre));
  }
}
