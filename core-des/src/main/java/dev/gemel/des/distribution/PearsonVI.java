package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.FDistribution;

/** The ratio of two gamma variables of scale 1, also called beta prime. */
final class PearsonVI extends CommonsContinuous {
  private final double shape1;
  private final double shape2;
  private final double logNormalizer;

  private PearsonVI(double shape1, double shape2) {
    super(FDistribution.of(2 * shape1, 2 * shape2));
    this.shape1 = shape1;
    this.shape2 = shape2;
    logNormalizer =
        0.5 * Math.log(1 / shape1 + 1 / shape2)
            - StandardNormal.logDensity(0)
            + GeneralizedGamma.stirlingError(shape1)
            + GeneralizedGamma.stirlingError(shape2)
            - GeneralizedGamma.stirlingError(shape1 + shape2);
  }

  static Distribution of(double shape1, double shape2, double scale) {
    return new Affine(new PearsonVI(shape1, shape2), 0, scale * shape1 / shape2);
  }

  /** Expanded about x = 1, so that the huge terms of large shapes cancel analytically. */
  @Override
  public double logDensity(double x) {
    if (x <= 0 || Double.isInfinite(x)) {
      return super.logDensity(x);
    }
    double logX = Math.log(x);
    double t = shape1 <= shape2 ? logX : -logX;
    double less = Math.min(shape1, shape2);
    double sum = shape1 + shape2;
    return less * t - sum * Math.log1p(less / sum * Math.expm1(t)) - logX - logNormalizer;
  }

  /** Commons Statistics would search for a quantile in each draw. */
  @Override
  public double sample(RandomStream random) {
    return random.gamma(shape1) / shape1 * shape2 / random.gamma(shape2);
  }
}
