package dev.gemel.inference.drift;

/** A count whose mean is {@code exposure * exp(slope * (logLevel - centre))}. */
public record PoissonCount(double count, double exposure, double slope, double centre)
    implements Measurement {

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
    return new Updated(
        logLikelihood, centre + (mode - after * after * fitted / 2) / slope, variance / shrink);
  }

  @Override
  public boolean isEventful() {
    return count > 0;
  }
}
