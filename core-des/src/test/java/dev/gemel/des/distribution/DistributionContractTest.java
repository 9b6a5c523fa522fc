package dev.gemel.des.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.PascalDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each statistical check allows 4.5 standard errors: a false alarm has a chance of 7 in a million.
 */
class DistributionContractTest {
  private static final int N = 40_000;
  private static final double[] SHARES = {0.01, 0.2, 0.5, 0.8, 0.99};

  private static final Map<Family, double[]> MEMBERS = new EnumMap<>(Family.class);

  static {
    """
    exponential 3; gamma 0.3 2; erlang 40 7; weibull 0.7 5; lognormal 10 8; loglogistic 6 3;
    loglaplace 7 3; inverse_gaussian 3 2; pearson5 7 20; pearson6 2 9 5; burr 2 3.5 4;
    dagum 7 0.4 2; generalized_gamma 5 0.4 -0.3; lomax 8 10; birnbaum_saunders 0.8 5; frechet 8 2;
    rayleigh 2; half_normal 3; nakagami 1.7 4; gompertz 0.2 6; constant 4; pareto 8 2;
    uniform 2 10; loguniform 1 30; triangular 1 2 6; pert 1 2 9; beta 0.7 2 1 5;
    johnson_sb 0.5 0.8 2 7; normal -1 2; logistic 5 2; laplace 5 2; gumbel 5 2; gumbel_min 5 2;
    cauchy 5 2; student 7 5 2; johnson_su -0.5 1.8 1 2; hyperexponential 0.8 1 10;
    gamma_mixture2 0.3 2 1 30 9; weibull_mixture2 0.3 2 1 5 9; lognormal_mixture2 0.25 1 0.3 8 4;
    lognormal_mixture3 0.3 1 0.3 0.3 4 1 20 5; normal_mixture2 0.6 -2 1 4 1;
    normal_mixture3 0.3 -2 1 0.3 3 1 9 2; bernoulli 0.3; binomial 12 0.3;
    negative_binomial 6 1.5; geometric 0.25; hypergeometric 50 20 10; poisson 4.5;
    discrete_uniform 3 9\
    """
        .lines()
        .flatMap(line -> Stream.of(line.split("; ?")))
        .map(member -> member.split(" "))
        .forEach(
            words ->
                MEMBERS.put(
                    Family.named(words[0]).orElseThrow(),
                    Stream.of(words).skip(1).mapToDouble(Double::parseDouble).toArray()));
  }

  private static Stream<Named<Distribution>> members(Predicate<Family> wanted) {
    return Stream.of(Family.values())
        .filter(wanted)
        .map(family -> Named.of(family.label(), family.of(MEMBERS.get(family))));
  }

  private static boolean hasAtoms(Family family) {
    return family.kind() == Family.Kind.DISCRETE || family == Family.CONSTANT;
  }

  static Stream<Named<Distribution>> continuous() {
    return Stream.concat(
        members(family -> !hasAtoms(family)),
        Stream.of(
            Named.of("shifted", Weibull.withMean(3, 5).rescaled(2, 7)),
            Named.of("cut at 0", Family.NORMAL.of(1, 2).nonNegative()),
            Named.of("huge shape", new Gamma(2e7, 5)),
            Named.of("nearly lognormal", Family.GENERALIZED_GAMMA.of(5, 0.5, 0)),
            Named.of("beyond Weibull", Family.GENERALIZED_GAMMA.of(5, 0.5, 3))));
  }

  static Stream<Named<Distribution>> discrete() {
    return Stream.concat(
        members(DistributionContractTest::hasAtoms),
        Stream.of(
            Named.of(
                "empirical", new Empirical(new double[] {1, 2, 4, 9}, new double[] {3, 0, 1, 3}))));
  }

  static Stream<Named<Distribution>> all() {
    return Stream.concat(continuous(), discrete());
  }

  @ParameterizedTest
  @MethodSource("continuous")
  void densityCdfTailAndQuantileAgree(Distribution distribution) {
    double h = 1e-7 * (distribution.quantile(0.75) - distribution.quantile(0.25));
    for (double p : SHARES) {
      double x = distribution.quantile(p);
      double step = Math.min(100 * h, 1e-4 * (x - distribution.min()));
      assertThat(distribution.cdf(x)).isCloseTo(p, within(1e-9));
      assertThat(distribution.logSurvival(x)).isCloseTo(Math.log1p(-p), within(1e-9));
      assertThat(distribution.logProbability(x - step, x + step) - Math.log(2 * step))
          .isCloseTo(distribution.logDensity(x), within(1e-4));
    }
    assertThat(distribution.cdf(Math.max(-1e300, distribution.min() - 1)))
        .isCloseTo(0, within(1e-200));
    assertThat(distribution.cdf(Math.min(1e300, distribution.max() + 1)))
        .isCloseTo(1, within(1e-15));
  }

  @ParameterizedTest
  @MethodSource("continuous")
  void theFarTailIsTheIntegralOfTheDensity(Distribution distribution) {
    if (Double.isFinite(distribution.max())) {
      assertThat(distribution.logSurvival(distribution.max())).isNegative().isInfinite();
      return;
    }
    double from = distribution.inverseLogSurvival(-200);
    double to = distribution.inverseLogSurvival(-201);
    double integral = 0;
    for (int i = 0; i < 1000; i++) {
      integral += Math.exp(200 + distribution.logDensity(from + (to - from) * (i + 0.5) / 1000));
    }
    assertThat(integral * (to - from) / 1000).isCloseTo(1 - Math.exp(-1), within(1e-5));
  }

  @ParameterizedTest
  @MethodSource("continuous")
  void momentsAreIntegralsOfTheQuantiles(Distribution distribution) {
    if (Double.isNaN(distribution.mean())) {
      assertThat(distribution.variance()).isInfinite();
      return;
    }
    double mean = 0;
    double squares = 0;
    for (double z = -7.995; z < 12; z += 0.01) {
      double x = distribution.inverseLogSurvival(StandardNormal.logCdf(-z));
      mean += 0.01 * Math.exp(StandardNormal.logDensity(z)) * x;
      squares += 0.01 * Math.exp(StandardNormal.logDensity(z)) * x * x;
    }
    assertThat(distribution.mean()).isCloseTo(mean, withinPercentage(0.05));
    assertThat(distribution.variance()).isCloseTo(squares - mean * mean, withinPercentage(0.05));
  }

  @ParameterizedTest
  @MethodSource("discrete")
  void chancesAddUpToTheCdfTailQuantilesAndMoments(Distribution distribution) {
    double below = 0;
    double mean = 0;
    double squares = 0;
    for (int k = 0; k < 400; k++) {
      double chance = Math.exp(distribution.logDensity(k));
      if (chance > 1e-6) {
        assertThat(distribution.quantile(below + chance / 2)).isEqualTo(k);
      }
      below += chance;
      mean += chance * k;
      squares += chance * k * k;
      assertThat(distribution.cdf(k + 0.5)).isCloseTo(below, within(1e-12));
      assertThat(Math.exp(distribution.logSurvival(k))).isCloseTo(1 - below, within(1e-12));
      assertThat(distribution.logDensity(k + 0.5)).isInfinite();
    }
    assertThat(distribution.mean()).isCloseTo(mean, within(1e-9));
    assertThat(distribution.variance()).isCloseTo(squares - mean * mean, within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("all")
  void samplesFollowTheCdfAndTheMean(Distribution distribution) {
    RandomStream random = RandomStream.of(1);
    double[] draws = DoubleStream.generate(() -> distribution.sample(random)).limit(N).toArray();
    if (Double.isFinite(distribution.variance())) {
      assertThat(Tally.of(draws).mean())
          .isCloseTo(distribution.mean(), within(4.5 * Math.sqrt(distribution.variance() / N)));
    }
    for (double p : SHARES) {
      double cut = distribution.quantile(p);
      assertShare(draws, cut, distribution.cdf(cut));
    }
  }

  @ParameterizedTest
  @MethodSource("continuous")
  void remaindersFollowTheConditionalTail(Distribution distribution) {
    RandomStream random = RandomStream.of(2);
    for (double logTail : new double[] {-0.5, -2.5, -12}) {
      double elapsed = distribution.inverseLogSurvival(logTail);
      double[] whole =
          DoubleStream.generate(() -> elapsed + distribution.sampleRemaining(elapsed, random))
              .limit(N / 10)
              .toArray();
      for (double p : SHARES) {
        assertShare(whole, distribution.inverseLogSurvival(logTail + Math.log1p(-p)), p);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void aChangeOfUnitOnlyMultipliesTheParametersThatHaveOne(Family family) {
    double[] values = MEMBERS.get(family).clone();
    Arrays.setAll(values, i -> values[i] * (family.parameters().get(i).role().hasUnit() ? 60 : 1));
    assertThat(family.of(values).quantile(0.8) / family.of(MEMBERS.get(family)).quantile(0.8))
        .isCloseTo(family.kind() == Family.Kind.DISCRETE ? 1 : 60, within(1e-9));
  }

  @Test
  void familiesMeanWhatTheTextbooksSay() {
    assertThat(Family.PEARSON5.of(3, 5).cdf(2))
        .isCloseTo(GammaDistribution.of(3, 1).survivalProbability(2.5), within(1e-12));
    assertThat(Family.PEARSON6.of(2, 3, 4).cdf(6))
        .isCloseTo(BetaDistribution.of(2, 3).cumulativeProbability(0.6), within(1e-12));
    assertThat(Family.FRECHET.of(2, 3).cdf(6)).isCloseTo(Math.exp(-0.25), within(1e-12));
    assertThat(Family.LOGLOGISTIC.of(2, 3).cdf(6)).isCloseTo(0.8, within(1e-12));
    assertThat(Family.DAGUM.of(2, 3, 3).cdf(6)).isCloseTo(0.512, within(1e-12));
    assertThat(Family.LOMAX.of(2, 3).cdf(6)).isCloseTo(8.0 / 9, within(1e-12));
    assertThat(Family.PERT.of(1, 2, 9).mean()).isCloseTo(3, within(1e-12));
    assertThat(Family.GENERALIZED_GAMMA.of(4, 0.5, 1).logDensity(7))
        .isCloseTo(new Weibull(2, 4).logDensity(7), within(1e-12));
    assertThat(Family.NEGATIVE_BINOMIAL.of(6, 2).logDensity(4))
        .isCloseTo(PascalDistribution.of(2, 0.25).logProbability(4), within(1e-12));
    assertThat(Family.PARETO.of(0.9, 1).mean()).isInfinite();
    assertThat(Family.named("Log-Logistic")).contains(Family.LOGLOGISTIC);
  }

  private static void assertShare(double[] draws, double cut, double p) {
    double share = Arrays.stream(draws).filter(x -> x <= cut).count() / (double) draws.length;
    assertThat(share).isCloseTo(p, within(4.5 * Math.sqrt(p * (1 - p) / draws.length)));
  }

  @Test
  void densitiesMatchCommonsStatistics() {
    assertThat(new Gamma(2.5, 10).logDensity(7))
        .isCloseTo(GammaDistribution.of(2.5, 4).logDensity(7), within(1e-12));
    assertThat(new Weibull(1.3, 4).logDensity(7))
        .isCloseTo(WeibullDistribution.of(1.3, 4).logDensity(7), within(1e-12));
    assertThat(new Lognormal(1, 2).logDensity(7))
        .isCloseTo(LogNormalDistribution.of(1, 2).logDensity(7), within(1e-12));
  }

  @Test
  void tailsDoNotUnderflow() {
    assertThat(StandardNormal.logCdf(-40)).isCloseTo(-804.6084, within(1e-4));
    // An Erlang-2 survives z with chance (1 + z) exp(-z).
    assertThat(new Gamma(2, 2).logSurvival(2000)).isCloseTo(Math.log(2001) - 2000, within(1e-8));
    assertThat(new Gamma(2, 2).sampleRemaining(2000, RandomStream.of(3))).isBetween(1e-9, 20.0);
  }

  @Test
  void anOverdueDurationHasNothingLeft() {
    RandomStream random = RandomStream.of(4);
    assertThat(new Uniform(0, 10).sampleRemaining(12, random)).isZero();
    assertThat(new Constant(5).sampleRemaining(7, random)).isZero();
    assertThat(new Constant(5).sampleRemaining(2, random)).isEqualTo(3);
  }

  @Test
  void wrongParametersAreNamed() {
    assertThatThrownBy(() -> new Gamma(-1, 2)).hasMessageContainingAll("shape", "-1.0");
    assertThatThrownBy(() -> new Triangular(1, 9, 6)).hasMessageContainingAll("mode", "max");
  }
}
