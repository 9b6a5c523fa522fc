package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** The identity transform of a distribution, sampled by inversion of U or the antithetic 1 - U. */
final class InversionSampled extends Affine {
  private final Distribution base;
  private final boolean mirrored;

  InversionSampled(Distribution base, boolean mirrored) {
    super(base, 0, 1);
    this.base = base;
    this.mirrored = mirrored;
  }

  @Override
  public double sample(RandomStream random) {
    double uniform = random.uniform();
    return base.quantile(mirrored ? 1 - uniform : uniform);
  }

  @Override
  public double sampleRemaining(double elapsed, RandomStream random) {
    double uniform = random.uniform();
    double survival = elapsed == 0 ? 0 : logSurvival(elapsed);
    return survival == Double.NEGATIVE_INFINITY
        ? 0
        : Math.max(
            0, inverseLogSurvival(survival + Math.log(mirrored ? uniform : 1 - uniform)) - elapsed);
  }
}
