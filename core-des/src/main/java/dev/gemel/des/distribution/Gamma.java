package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** The gamma distribution, by shape and mean. */
public final class Gamma implements Distribution {
  /**
   * Beyond this shape the usual formulas cancel or converge too slowly, while Stirling's and the
   * saddle-point formula of Barndorff-Nielsen (1986) are good to nine digits.
   */
  private static final double ASYMPTOTIC_SHAPE = 1e7;

  /** Up to here, adding exponentials is the fastest way to an Erlang time. */
  static final int MAX_PHASES = 4;

  /** How many exponentials a draw adds up; 0 to use the general gamma sampler. */
  private final int phases;

  private final double shape;
  private final double scale;
  private final double logNormalizer;
  private final IncompleteGamma tails;

  public Gamma(double shape, double mean) {
    this(shape, mean, 0);
  }

  Gamma(double shape, double mean, int phases) {
    this.phases = phases;
    Require.positive("shape", shape);
    Require.positive("mean", mean);
    this.shape = shape;
    this.scale = mean / shape;
    this.tails = new IncompleteGamma(shape, LogGamma.value(shape));
    this.logNormalizer = tails.logGamma() + Math.log(scale);
  }

  @Override
  public double mean() {
    return shape * scale;
  }

  @Override
  public double variance() {
    return shape * scale * scale;
  }

  @Override
  public double logDensity(double x) {
    if (x < 0) {
      return Double.NEGATIVE_INFINITY;
    }
    if (shape > ASYMPTOTIC_SHAPE && x > 0) {
      double excess = (x - mean()) / mean();
      return shape * (Math.log1p(excess) - excess)
          - Math.log(x / Math.sqrt(shape))
          + StandardNormal.logDensity(0);
    }
    double z = x / scale;
    return (shape == 1 ? 0 : (shape - 1) * Math.log(z)) - z - logNormalizer;
  }

  @Override
  public double cdf(double x) {
    double z = Math.min(x / scale, 1e300);
    return x <= 0 ? 0 : tails.covers(z) ? tails.lower(z) : lowerTail(shape, z);
  }

  @Override
  public double logSurvival(double x) {
    double z = Math.min(x / scale, 1e300);
    return x <= 0 ? 0 : tails.covers(z) ? tails.logUpper(z) : logUpperTail(shape, z);
  }

  /** The regularised lower incomplete gamma function. */
  static double lowerTail(double shape, double z) {
    return shape > ASYMPTOTIC_SHAPE
        ? StandardNormal.cdf(normalScore(shape, z))
        : RegularizedGamma.P.value(shape, z);
  }

  private static double normalScore(double shape, double z) {
    double excess = z / shape - 1;
    double root = Math.sqrt(shape);
    if (Math.abs(excess) < 1e-4) {
      return root * excess * (1 - excess / 3 + 7 * excess * excess / 36)
          + (1 - excess / 12) / (3 * root);
    }
    double deviance = Math.copySign(root * Math.sqrt(2 * (excess - Math.log(z / shape))), excess);
    return Double.isInfinite(deviance)
        ? deviance
        : deviance + Math.log(root * excess / deviance) / deviance;
  }

  /** The log of the regularised upper incomplete gamma function. */
  static double logUpperTail(double shape, double z) {
    if (shape > ASYMPTOTIC_SHAPE) {
      return StandardNormal.logCdf(-normalScore(shape, z));
    }
    double survival = RegularizedGamma.Q.value(shape, z);
    if (survival > 1e-300) {
      return Math.log(survival);
    }
    // Two terms of Legendre's continued fraction, which suffice this far out.
    double denominator = z - shape + 1 + (shape - 1) / (z - shape + 3);
    return shape * Math.log(z) - z - LogGamma.value(shape) - Math.log(denominator);
  }

  @Override
  public double sample(RandomStream random) {
    if (phases == 0) {
      return scale * random.gamma(shape);
    }
    double sum = random.exponential();
    for (int phase = 1; phase < phases; phase++) {
      sum += random.exponential();
    }
    return scale * sum;
  }

  @Override
  public String toString() {
    return "Gamma[shape=" + shape + ", mean=" + mean() + "]";
  }
}
