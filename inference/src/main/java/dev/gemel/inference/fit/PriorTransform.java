package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.StandardNormal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The priors of all families, as maps from independent standard normal scores to parameters.
 *
 * <p>As far as a family allows, one score sets its location, one its spread, and the others only
 * its shape. Similar families then have similar priors, and posteriors are close to normal in the
 * scores. A log scale has a deviation of 2.5 or more, a log spread one of 1.5.
 */
final class PriorTransform {
  /** The deviation of a Weibull variable's log, times its shape. */
  private static final double GUMBEL_SD = Math.PI / Math.sqrt(6);

  private final Form form;
  private final PriorScale anchors;
  private final SupportBounds support;
  private final @Nullable MixturePriorTransform mixture;

  /** The minimum scale of a heavy-tailed family, which could otherwise collapse on tied values. */
  private final double minScale;

  PriorTransform(
      Form form,
      PriorScale anchors,
      SupportBounds support,
      WeightedSample exact,
      WeightedSample nodes) {
    this.form = form;
    this.anchors = anchors;
    this.support = support;
    mixture =
        form.family().parts() > 1 ? new MixturePriorTransform(form.family(), anchors, nodes) : null;
    minScale = form.family().kind() == Family.Kind.REAL_LINE ? exact.heapWidth(anchors) : 0;
  }

  double[] parameters(double[] z) {
    if (mixture != null) {
      return mixture.parameters(z);
    }
    if (form.shifted()) {
      double shift = support.below(z[z.length - 1]);
      double[] all = Arrays.copyOf(lifetime(z, anchors.less(shift)), z.length);
      all[z.length - 1] = shift;
      return all;
    }
    return switch (form.family().kind()) {
      case LIFETIME -> lifetime(z, anchors);
      case BOUNDED -> bounded(z);
      case REAL_LINE -> realLine(z);
      case DISCRETE -> discrete(z);
    };
  }

  private double[] lifetime(double[] z, PriorScale at) {
    double factor = Math.exp(Math.max(2.5, 1.5 * at.logSpread()) * z[0]);
    double centre = at.centre() * factor;
    double mean = Math.max(at.mean(), at.centre()) * factor;
    double spread = z.length > 1 ? at.logSpread() * Math.exp(1.5 * z[1]) : Double.NaN;
    return switch (form.family()) {
      case EXPONENTIAL, RAYLEIGH, HALF_NORMAL -> of(mean);
      case GAMMA -> of(gammaShape(spread), mean);
      case ERLANG -> of(Math.max(1, Math.rint(gammaShape(spread))), mean);
      case NAKAGAMI -> of(gammaShape(2 * spread), mean);
      case INVERSE_GAUSSIAN -> of(mean, mean * spread);
      case WEIBULL -> weibull(centre, spread);
      case LOGNORMAL -> lognormal(centre, spread);
      case FRECHET -> of(GUMBEL_SD / spread, centre * Math.exp(-0.45 * spread));
      case LOGLOGISTIC -> of(GUMBEL_SD * Math.sqrt(2) / spread, centre);
      case LOGLAPLACE -> of(Math.sqrt(2) / spread, centre);
      case BIRNBAUM_SAUNDERS -> of(spread, centre);
      case PEARSON5 -> of(gammaShape(spread), centre * typical(gammaShape(spread)));
      case PEARSON6 -> {
        double upper = gammaShape(spread * Math.sqrt(logistic(2 * z[2])));
        double lower = gammaShape(spread * Math.sqrt(logistic(-2 * z[2])));
        yield of(lower, upper, centre * typical(upper) / typical(lower));
      }
      case BURR, DAGUM -> {
        double second = Math.exp(1.5 * z[2]);
        double first =
            Math.sqrt(GUMBEL_SD * GUMBEL_SD + 1 / second + 0.65 / (second * second)) / spread;
        double side = form.family() == Family.BURR ? 1 : -1;
        yield of(first, second, centre * Math.pow(typical(second) / typical(1), side / first));
      }
      case GENERALIZED_GAMMA -> {
        double q = 0.1 + 1.5 * z[2];
        double sigma = spread / Math.sqrt(1 + 0.65 * q * q);
        yield of(centre * Math.exp(0.58 * sigma * q), sigma, q);
      }
      case LOMAX -> {
        double shape = Math.exp(1 + 1.5 * z[1]);
        yield of(shape, centre * typical(shape) / typical(1));
      }
      case GOMPERTZ -> {
        double growth = Math.exp(1.5 * z[1]) / Math.max(0.003, at.logSpread());
        yield of(Math.log(2) / Math.expm1(growth), centre / growth);
      }
      default -> throw new AssertionError(form);
    };
  }

  private double[] bounded(double[] z) {
    double min = support.below(z[0]);
    double max = support.above(z[1]);
    double range = max - min;
    return switch (form.family()) {
      case PARETO ->
          of(
              Math.exp(1.5 * z[1])
                  / Math.max(Math.log(anchors.centre() / min), anchors.logSpread() / 2),
              min);
      case UNIFORM, LOGUNIFORM -> of(min, max);
      case TRIANGULAR, PERT -> of(min, Math.min(max, min + range * StandardNormal.cdf(z[2])), max);
      case BETA -> {
        double share = logistic(logit((anchors.mean() - min) / range) + 1.5 * z[2]);
        double size =
            share * (1 - share) * Math.pow(range / anchors.sd(), 2) * Math.exp(1.5 * z[3]);
        yield of(share * size, (1 - share) * size, min, max);
      }
      case JOHNSON_SB -> {
        double middle = logit((anchors.median() - min) / range) + 1.5 * z[2];
        double delta =
            logistic(middle) * logistic(-middle) * range / anchors.spread() * Math.exp(1.2 * z[3]);
        yield of(-delta * middle, delta, min, max);
      }
      default -> throw new AssertionError(form);
    };
  }

  private double[] realLine(double[] z) {
    double mean = anchors.mean() + 5 * anchors.sd() * z[0];
    double sd = anchors.sd() * Math.exp(1.5 * z[1]);
    double median = anchors.median() + 5 * anchors.spread() * z[0];
    double spread = anchors.spread() * Math.exp(1.5 * z[1]);
    return switch (form.family()) {
      case NORMAL -> of(mean, sd);
      case LOGISTIC -> of(mean, sd / GUMBEL_SD / Math.sqrt(2));
      case LAPLACE -> of(mean, sd / Math.sqrt(2));
      case GUMBEL -> of(mean - 0.45 * sd, sd / GUMBEL_SD);
      case GUMBEL_MIN -> of(mean + 0.45 * sd, sd / GUMBEL_SD);
      case CAUCHY -> of(median, Math.hypot(minScale, spread / 1.5));
      case STUDENT -> of(Math.exp(1.8 + 1.2 * z[2]), median, Math.hypot(minScale, spread));
      case JOHNSON_SU -> {
        double delta = 1.5 * Math.exp(0.8 * z[2]);
        double skew = 1.2 * z[3];
        // The peak lies this far from the median, on the scale of the skew, and is sharper there.
        double peak = Math.min(Math.abs(skew), 1 / (delta * delta));
        double sharpness = Math.exp(peak - Math.abs(skew) - Math.pow(delta * peak, 2) / 2);
        double scale = Math.hypot(minScale * delta * sharpness, spread * delta / Math.cosh(skew));
        yield of(skew * delta, delta, median + scale * Math.sinh(skew), scale);
      }
      default -> throw new AssertionError(form);
    };
  }

  private double[] discrete(double[] z) {
    double typicalMean = Math.max(anchors.mean(), 0.01);
    double mean = typicalMean * Math.exp(2.5 * z[0]);
    double max = z.length > 1 ? Math.max(1, Math.floor(support.above(z[1]))) : 1;
    double share = logistic(logit(typicalMean / max) + 2 * z[0]);
    return switch (form.family()) {
      case BERNOULLI -> of(StandardNormal.cdf(z[0]));
      case POISSON -> of(mean);
      case GEOMETRIC -> of(1 / (1 + mean));
      case NEGATIVE_BINOMIAL -> of(mean, typicalMean * Math.exp(2.5 * z[1]));
      case BINOMIAL -> of(max, share);
      case HYPERGEOMETRIC -> {
        double population = Math.ceil(max * (1 + Math.exp(1 + 1.5 * z[2])));
        yield of(population, Math.rint(population * share), max);
      }
      case DISCRETE_UNIFORM ->
          of(
              Math.max(
                  0,
                  Math.rint(
                      support.lowest()
                          - Math.floor(
                              (support.lowest() + 1) * Math.pow(StandardNormal.cdf(z[0]), 2)))),
              max);
      default -> throw new AssertionError(form);
    };
  }

  /** From a geometric mean and the deviation of the log, as are the next two. */
  static double[] lognormal(double centre, double spread) {
    double mean = centre * Math.exp(spread * spread / 2);
    return of(mean, mean * Math.sqrt(Math.expm1(spread * spread)));
  }

  static double[] weibull(double centre, double spread) {
    return of(GUMBEL_SD / spread, centre * Math.exp(0.45 * spread));
  }

  static double[] gamma(double centre, double spread) {
    double shape = gammaShape(spread);
    return of(shape, centre * shape / typical(shape));
  }

  /** Approximates the inverse of the trigamma function at the variance of the log. */
  private static double gammaShape(double spread) {
    return 1 / (spread * spread) + 1 / (1 + spread);
  }

  /** Approximates the geometric mean of a gamma variable of scale 1. */
  private static double typical(double shape) {
    return (shape + 0.55) * Math.exp(-1 / shape);
  }

  static double logistic(double x) {
    return 1 / (1 + Math.exp(-x));
  }

  private static double logit(double share) {
    double kept = Math.max(0.002, Math.min(0.998, share));
    return Math.log(kept / (1 - kept));
  }

  private static double[] of(double... parameters) {
    return parameters;
  }
}
