package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** The distribution of a number, most often a duration. Immutable. {@link Family} builds them. */
public interface Distribution {
  /** Infinite if the upper tail is too heavy for a mean, and NaN if both tails are. */
  double mean();

  /** Infinite if a tail is too heavy for one. */
  double variance();

  /** The bound below which there is no value. */
  default double min() {
    return 0;
  }

  /** The bound above which there is no value. */
  default double max() {
    return Double.POSITIVE_INFINITY;
  }

  /** The log of the density; for a discrete distribution, of the chance of {@code x}. */
  double logDensity(double x);

  /** The chance of a value at or below {@code x}. */
  double cdf(double x);

  /** The log of the chance of a value above {@code x}, accurate far into the tail. */
  double logSurvival(double x);

  double sample(RandomStream random);

  /** The value that is exceeded with chance {@code exp(logSurvival)}. */
  default double inverseLogSurvival(double logSurvival) {
    return Inversion.solve(this, logSurvival);
  }

  /** The value at or below which the share {@code p} lies. */
  default double quantile(double p) {
    return inverseLogSurvival(Math.log1p(-p));
  }

  /**
   * Draws what is left of a duration that has already lasted {@code elapsed}. It is 0 when the
   * duration is overdue, that is, when no value is that long.
   */
  default double sampleRemaining(double elapsed, RandomStream random) {
    // Rejection is cheapest unless the elapsed time lies in the tail; both ways are exact.
    for (int attempt = 0; attempt < 12; attempt++) {
      double whole = sample(random);
      if (whole > elapsed) {
        return whole - elapsed;
      }
    }
    double logSurvival = logSurvival(elapsed);
    if (logSurvival == Double.NEGATIVE_INFINITY) {
      return 0;
    }
    return Math.max(0, inverseLogSurvival(logSurvival - random.exponential()) - elapsed);
  }

  /** The log of the chance of a value above {@code low} and at or below {@code high}. */
  default double logProbability(double low, double high) {
    double above = logSurvival(low);
    if (above > -0.5) {
      return Math.log(Math.max(0, cdf(high) - cdf(low)));
    }
    return above == Double.NEGATIVE_INFINITY
        ? above
        : above + Math.log(-Math.expm1(Math.min(0, logSurvival(high) - above)));
  }

  /** The distribution of this variable times {@code factor}, plus {@code shift}. */
  default Distribution rescaled(double factor, double shift) {
    return factor == 1 && shift == 0 ? this : new Affine(this, shift, factor);
  }

  /**
   * The same, sampled by inversion. From one stream, the plain and the mirrored one give antithetic
   * variates.
   */
  default Distribution byInversion(boolean mirrored) {
    return new InversionSampled(this, mirrored);
  }

  /** This distribution as a duration: a value below 0 is drawn again. */
  default Distribution nonNegative() {
    return min() >= 0 ? this : new TruncatedAtZero(this);
  }
}
