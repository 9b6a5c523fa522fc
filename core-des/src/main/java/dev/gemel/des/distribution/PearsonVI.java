package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.FDistribution;

/** The ratio of two gamma variables of scale 1, also called beta prime. */
final class PearsonVI extends Continuous {
  private final double shape1;
  private final double shape2;

  private PearsonVI(double shape1, double shape2) {
    super(FDistribution.of(2 * shape1, 2 * shape2));
    this.shape1 = shape1;
    this.shape2 = shape2;
  }

  static Distribution of(double shape1, double shape2, double scale) {
    return new Affine(new PearsonVI(shape1, shape2), 0, scale * shape1 / shape2);
  }

  /** Commons Statistics would search for a quantile in each draw. */
  @Override
  public double sample(RandomStream random) {
    return random.gamma(shape1) / shape1 * shape2 / random.gamma(shape2);
  }
}
