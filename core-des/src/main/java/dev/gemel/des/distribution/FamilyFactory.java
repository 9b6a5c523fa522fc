package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import java.util.Arrays;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.FoldedNormalDistribution;
import org.apache.commons.statistics.distribution.GeometricDistribution;
import org.apache.commons.statistics.distribution.GumbelDistribution;
import org.apache.commons.statistics.distribution.HypergeometricDistribution;
import org.apache.commons.statistics.distribution.LaplaceDistribution;
import org.apache.commons.statistics.distribution.LogUniformDistribution;
import org.apache.commons.statistics.distribution.LogisticDistribution;
import org.apache.commons.statistics.distribution.ParetoDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.UniformDiscreteDistribution;

/**
 * Builds the member of a family from parameters that are each valid, in the order that {@link
 * Family} lists them.
 */
final class FamilyFactory {
  private FamilyFactory() {}

  static Distribution of(Family family, double[] p) {
    return switch (family) {
      case EXPONENTIAL -> new Exponential(p[0]);
      case GAMMA -> new Gamma(p[0], p[1]);
      case ERLANG -> new Gamma(p[0], p[1], p[0] <= Gamma.MAX_PHASES ? (int) p[0] : 0);
      case WEIBULL -> new Weibull(p[0], p[1]);
      case LOGNORMAL -> Lognormal.withMean(p[0], p[1]);
      case LOGLOGISTIC -> new Burr(p[0], 1, p[1]);
      case LOGLAPLACE -> new LogLaplace(p[0], p[1]);
      case INVERSE_GAUSSIAN -> new InverseGaussian(p[0], p[1]);
      case PEARSON5 -> new GeneralizedGamma(p[1] / p[0], 1 / Math.sqrt(p[0]), -1 / Math.sqrt(p[0]));
      case PEARSON6 -> PearsonVI.of(p[0], p[1], p[2]);
      case BURR -> new Burr(p[0], p[1], p[2]);
      case DAGUM -> new Dagum(new Burr(p[0], p[1], 1 / p[2]));
      case GENERALIZED_GAMMA -> new GeneralizedGamma(p[0], p[1], p[2]);
      case LOMAX -> new Burr(1, p[0], p[1]);
      case BIRNBAUM_SAUNDERS -> new BirnbaumSaunders(p[0], p[1]);
      case FRECHET -> new GeneralizedGamma(p[1], 1 / p[0], -1);
      case RAYLEIGH -> new Weibull(2, p[0] * Math.sqrt(2));
      case HALF_NORMAL -> new CommonsContinuous(FoldedNormalDistribution.of(0, p[0]));
      case NAKAGAMI -> new GeneralizedGamma(p[1], 0.5 / Math.sqrt(p[0]), 1 / Math.sqrt(p[0]));
      case GOMPERTZ -> new Gompertz(p[0], p[1]);
      case CONSTANT -> new Constant(p[0]);
      case PARETO -> new Affine(new CommonsContinuous(ParetoDistribution.of(1, p[0])), 0, p[1]);
      case UNIFORM -> new Uniform(p[0], p[1]);
      case LOGUNIFORM -> {
        Require.range(p[0], p[1]);
        yield new CommonsContinuous(LogUniformDistribution.of(p[0], p[1]));
      }
      case TRIANGULAR -> new Triangular(p[0], p[1], p[2]);
      case PERT -> pert(p[0], p[1], p[2]);
      case BETA -> between(new CommonsContinuous(BetaDistribution.of(p[0], p[1])), p[2], p[3]);
      case JOHNSON_SB -> between(Johnson.bounded(p[0], p[1]), p[2], p[3]);
      case NORMAL -> new Normal(p[0], p[1]);
      case LOGISTIC -> new CommonsContinuous(LogisticDistribution.of(p[0], p[1]));
      case LAPLACE -> new CommonsContinuous(LaplaceDistribution.of(p[0], p[1]));
      case GUMBEL -> new CommonsContinuous(GumbelDistribution.of(p[0], p[1]));
      case GUMBEL_MIN -> new Affine(new GumbelMinimum(), p[0], p[1]);
      // As Student's t with one degree of freedom, it stays accurate in the far tail.
      case CAUCHY -> new Affine(new CommonsContinuous(TDistribution.of(1)), p[0], p[1]);
      case STUDENT -> new Affine(new CommonsContinuous(TDistribution.of(p[0])), p[1], p[2]);
      case JOHNSON_SU -> new Affine(Johnson.unbounded(p[0], p[1]), p[2], p[3]);
      case HYPEREXPONENTIAL,
          GAMMA_MIXTURE2,
          WEIBULL_MIXTURE2,
          LOGNORMAL_MIXTURE2,
          LOGNORMAL_MIXTURE3,
          NORMAL_MIXTURE2,
          NORMAL_MIXTURE3 ->
          mixture(family, p);
      case BERNOULLI -> new CommonsDiscrete(BinomialDistribution.of(1, p[0]));
      case BINOMIAL -> {
        Require.positive("trials", p[0]);
        yield new CommonsDiscrete(BinomialDistribution.of((int) p[0], p[1]));
      }
      case NEGATIVE_BINOMIAL -> new NegativeBinomial(p[0], p[1]);
      case GEOMETRIC -> {
        Require.positive("p", p[0]);
        yield new CommonsDiscrete(GeometricDistribution.of(p[0]));
      }
      case HYPERGEOMETRIC -> hypergeometric((int) p[0], (int) p[1], (int) p[2]);
      case POISSON -> new CommonsDiscrete(PoissonDistribution.of(p[0]));
      case DISCRETE_UNIFORM -> {
        Require.ordered("min", p[0], "max", p[1]);
        yield new CommonsDiscrete(UniformDiscreteDistribution.of((int) p[0], (int) p[1]));
      }
    };
  }

  private static Distribution between(Distribution unit, double min, double max) {
    Require.range(min, max);
    return new Affine(unit, min, max - min);
  }

  private static Distribution pert(double min, double mode, double max) {
    Require.range(min, mode, max);
    double share = (mode - min) / (max - min);
    return between(
        new CommonsContinuous(BetaDistribution.of(1 + 4 * share, 5 - 4 * share)), min, max);
  }

  private static Distribution hypergeometric(int population, int successes, int draws) {
    Require.positive("successes", successes);
    Require.positive("draws", draws);
    Require.ordered("successes", successes, "population", population);
    Require.ordered("draws", draws, "population", population);
    return new Hypergeometric(HypergeometricDistribution.of(population, successes, draws));
  }

  private static Distribution mixture(Family family, double[] p) {
    int count = family.parts();
    int size = family.part().parameters().size();
    double[] weights = new double[count];
    Distribution[] parts = new Distribution[count];
    double rest = 1;
    int at = 0;
    for (int i = 0; i < count; i++) {
      weights[i] = i < count - 1 ? p[at++] : rest;
      rest -= weights[i];
      parts[i] = of(family.part(), Arrays.copyOfRange(p, at, at + size));
      at += size;
    }
    Require.positive("what the weights leave for the last part", weights[count - 1]);
    return family.part() == Family.LOGNORMAL
        ? new LognormalMixture(weights, Arrays.copyOf(parts, count, Lognormal[].class))
        : new Mixture(weights, parts);
  }
}
