package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.LognormalMixture;
import dev.gemel.des.distribution.Weibull;
import java.util.Locale;

/**
 * A family of distributions that a duration can be learned in.
 *
 * <p>The parameters are unbounded: for each part a log location, then a log spread that is about
 * the coefficient of variation; a mixture's log weights come last.
 */
public enum LearnedFamily {
  EXPONENTIAL(1, 0, 0.25),
  GAMMA(1, 1, 0.2),
  WEIBULL(1, 1, 0.2),
  LOGNORMAL(1, 1, 0.25),
  /** Three lognormals. */
  MIXTURE(3, 3, 0.1);

  private static final double MIN_SPREAD = 1e-3;

  final int locations;
  final int spreads;
  final double priorWeight;

  LearnedFamily(int locations, int spreads, double priorWeight) {
    this.locations = locations;
    this.spreads = spreads;
    this.priorWeight = priorWeight;
  }

  /** Its name in files and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  int dimension() {
    return 2 * locations - 1 + spreads;
  }

  Distribution distribution(double[] p) {
    return switch (this) {
      case EXPONENTIAL -> new Exponential(Math.exp(p[0]));
      case GAMMA -> new Gamma(shape(p), Math.exp(p[0]));
      case WEIBULL -> new Weibull(shape(p), Math.exp(p[0]));
      case LOGNORMAL -> part(p, 0);
      case MIXTURE ->
          new LognormalMixture(
              new double[] {weight(p, 0), weight(p, 1), weight(p, 2)},
              part(p, 0),
              part(p, 1),
              part(p, 2));
    };
  }

  /** Of a gamma or a Weibull. The exponential is either with a shape of 1. */
  double shape(double[] p) {
    return switch (this) {
      case EXPONENTIAL -> 1;
      case GAMMA -> Math.pow(spread(p, 0), -2);
      case WEIBULL -> 1 / spread(p, 0);
      case LOGNORMAL, MIXTURE -> throw new IllegalStateException(label() + " has no shape");
    };
  }

  /** Relative to that of the first part. */
  double weight(double[] p, int part) {
    return part == 0 ? 1 : Math.exp(p[locations + spreads + part - 1]);
  }

  double spread(double[] p, int part) {
    return MIN_SPREAD + Math.exp(p[locations + part]);
  }

  private Lognormal part(double[] p, int part) {
    return new Lognormal(p[part], spread(p, part));
  }

  /**
   * The member with this mean and coefficient of variation. A mixture is taken as one lognormal.
   */
  public Distribution matching(double mean, double variation) {
    return switch (this) {
      case EXPONENTIAL -> new Exponential(mean);
      case GAMMA -> new Gamma(1 / (variation * variation), mean);
      case WEIBULL -> Weibull.withMean(weibullShape(variation), mean);
      case LOGNORMAL, MIXTURE -> Lognormal.withMean(mean, variation * mean);
    };
  }

  /** The power of Justus and others (1978) gives about this coefficient of variation. */
  private static double weibullShape(double variation) {
    return Math.pow(variation, -1.086);
  }
}
