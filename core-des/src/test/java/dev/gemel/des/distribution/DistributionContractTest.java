package dev.gemel.des.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each statistical check allows 4.5 standard errors: a false alarm has a chance of 7 in a million.
 */
class DistributionContractTest {
  private static final int N = 40_000;
  private static final double[] SHARES = {0.01, 0.2, 0.5, 0.8, 0.99};

  static Stream<Distribution> all() {
    return Stream.of(
        new Exponential(3),
        new Gamma(0.3, 2),
        new Gamma(40, 7),
        new Weibull(0.7, 5),
        Weibull.withMean(3, 5),
        Lognormal.withMean(10, 8),
        new Uniform(2, 10),
        new Triangular(1, 2, 6),
        new LognormalMixture(new double[] {1, 3}, new Lognormal(0, 0.3), new Lognormal(2, 0.5)));
  }

  @ParameterizedTest
  @MethodSource("all")
  void densityCdfTailAndQuantileAgree(Distribution distribution) {
    for (double p : SHARES) {
      double x = distribution.quantile(p);
      double h = x * 1e-6;
      assertThat(distribution.cdf(x)).isCloseTo(p, within(1e-9));
      assertThat(distribution.logSurvival(x)).isCloseTo(Math.log1p(-p), within(1e-9));
      assertThat(distribution.logProbability(x - h, x + h) - Math.log(2 * h))
          .isCloseTo(distribution.logDensity(x), within(1e-4));
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void samplesFollowTheCdfAndTheMean(Distribution distribution) {
    RandomStream random = RandomStream.of(1);
    double[] draws = DoubleStream.generate(() -> distribution.sample(random)).limit(N).toArray();
    Tally tally = Tally.of(draws);
    assertThat(tally.mean()).isCloseTo(distribution.mean(), within(4.5 * tally.standardError()));
    assertShares(draws, distribution::quantile);
  }

  @ParameterizedTest
  @MethodSource("all")
  void remaindersFollowTheConditionalTail(Distribution distribution) {
    RandomStream random = RandomStream.of(2);
    for (double logTail : new double[] {-0.5, -2.5, -12}) {
      double elapsed = distribution.inverseLogSurvival(logTail);
      double[] whole =
          DoubleStream.generate(() -> elapsed + distribution.sampleRemaining(elapsed, random))
              .limit(N / 10)
              .toArray();
      assertShares(whole, p -> distribution.inverseLogSurvival(logTail + Math.log1p(-p)));
    }
  }

  private static void assertShares(double[] draws, DoubleUnaryOperator quantile) {
    for (double p : SHARES) {
      double cut = quantile.applyAsDouble(p);
      double share = Arrays.stream(draws).filter(x -> x <= cut).count() / (double) draws.length;
      assertThat(share).isCloseTo(p, within(4.5 * Math.sqrt(p * (1 - p) / draws.length)));
    }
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
