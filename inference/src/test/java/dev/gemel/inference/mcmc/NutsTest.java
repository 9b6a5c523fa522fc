package dev.gemel.inference.mcmc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.PublicData;
import dev.gemel.inference.smc.LogDensity;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Digamma;
import org.apache.commons.numbers.gamma.Trigamma;
import org.junit.jupiter.api.Test;

class NutsTest {
  /** Means within a tenth of a deviation, and deviations within a tenth of themselves. */
  private static void assertMatches(Marginal marginal, double mean, double sd) {
    assertThat(marginal.mean()).isCloseTo(mean, within(0.1 * sd));
    assertThat(marginal.sd()).isCloseTo(sd, withinPercentage(10));
    assertThat(marginal.rHat()).isLessThan(1.01);
  }

  private static double normal(double x, double mean, double sd) {
    return StandardNormal.logDensity((x - mean) / sd) - Math.log(sd);
  }

  /** For the log of a half-Cauchy variable. */
  private static double logHalfCauchy(double log, double scale) {
    return log - Math.log1p(Math.exp(2 * log) / (scale * scale));
  }

  @Test
  void aNarrowRidgeOfVeryUnequalScalesIsLearned() {
    // The second is 100,000 times the first, give or take a tenth of its own spread.
    Gradient ridge =
        (p, gradient) -> {
          double off = (p[1] - 1e5 * p[0]) / 100;
          gradient[0] = -p[0] / 1e-4 + 1e3 * off;
          gradient[1] = -off / 100;
          return -(p[0] * p[0] / 1e-4 + off * off) / 2;
        };
    for (Nuts nuts : List.of(Nuts.withGradient(ridge), Nuts.of(p -> ridge.at(p, new double[2])))) {
      Chains chains = nuts.sample(new double[2], 1);
      assertMatches(chains.marginal(0), 0, 0.01);
      assertMatches(chains.marginal(1), 0, Math.hypot(1000, 100));
      assertThat(chains.marginal(1).effectiveSize()).isGreaterThan(2000);
      assertThat(chains.divergences()).isZero();
    }
  }

  @Test
  void aSkewedTargetHasItsExactMoments() {
    Marginal log =
        Nuts.of(p -> 0.5 * p[0] - Math.exp(p[0]))
            .draws(20_000)
            .sample(new double[1], 2)
            .marginal(0);
    double sd = Math.sqrt(Trigamma.value(0.5));
    assertThat(log.mean())
        .isCloseTo(Digamma.value(0.5), within(4 * sd / Math.sqrt(log.effectiveSize())));
    // The log of this gamma variable has a kurtosis of 7.
    assertThat(log.sd()).isCloseTo(sd, within(4 * sd * Math.sqrt(6 / (4 * log.effectiveSize()))));
  }

  @Test
  void aFunnelIsReportedAsDivergent() {
    LogDensity funnel =
        p ->
            normal(p[0], 0, 3)
                + IntStream.range(1, 4).mapToDouble(i -> normal(p[i], 0, Math.exp(p[0]))).sum();
    assertThat(
            Nuts.of(funnel)
                .warmup(200)
                .draws(300)
                .maxDepth(7)
                .sample(new double[4], 3)
                .divergences())
        .isPositive();
    assertThatThrownBy(() -> Nuts.of(p -> Double.NaN).sample(new double[1], 1))
        .hasMessageContaining("not finite");
  }

  @Test
  void diagnosticsKnowAnAutoregressionAndChainsThatDisagree() {
    RandomStream random = RandomStream.of(4);
    double[][][] points = new double[4][10_000][3];
    for (int chain = 0; chain < 4; chain++) {
      for (int i = 1; i < 10_000; i++) {
        points[chain][i] =
            new double[] {
              0.6 * points[chain][i - 1][0] + random.normal(),
              random.normal() + chain % 2,
              random.normal() * (1 + 2 * (chain % 2))
            };
      }
    }
    Chains chains = new Chains(points, 0);
    assertThat(chains.marginal(0).effectiveSize())
        .isCloseTo(40_000 * 0.4 / 1.6, withinPercentage(12));
    assertThat(chains.marginal(0).rHat()).isLessThan(1.005);
    assertThat(chains.marginal(1).rHat()).isCloseTo(Math.sqrt(1 + 0.25 * 8 / 7), within(0.02));
    assertThat(chains.marginal(2).rHat()).isGreaterThan(1.1);
  }

  @Test
  void eightSchoolsMatchPosteriordb() throws IOException {
    double[] y = PublicData.list("eight_schools.json", "y");
    double[] sigma = PublicData.list("eight_schools.json", "sigma");
    LogDensity schools =
        p -> {
          double log = normal(p[8], 0, 5) + logHalfCauchy(p[9], 5);
          for (int j = 0; j < 8; j++) {
            log += normal(p[j], 0, 1) + normal(y[j], p[8] + Math.exp(p[9]) * p[j], sigma[j]);
          }
          return log;
        };
    Chains chains = Nuts.of(schools).draws(2500).acceptance(0.95).sample(new double[10], 5);
    assertMatches(chains.marginal(8), 4.411, 3.309);
    assertMatches(chains.marginal(p -> Math.exp(p[9])), 3.602, 3.198);
    assertMatches(chains.marginal(p -> p[8] + Math.exp(p[9]) * p[0]), 6.151, 5.616);
  }

  @Test
  void aRegressionMatchesPosteriordb() throws IOException {
    double[] score = PublicData.list("kidiq.json", "kid_score");
    double[] iq = PublicData.list("kidiq.json", "mom_iq");
    LogDensity regression =
        p -> {
          double squares = 0;
          for (int i = 0; i < iq.length; i++) {
            squares += Math.pow(score[i] - p[0] - p[1] * iq[i], 2);
          }
          return logHalfCauchy(p[2], 2.5) - iq.length * p[2] - squares / 2 / Math.exp(2 * p[2]);
        };
    Chains chains = Nuts.of(regression).sample(new double[3], 6);
    assertMatches(chains.marginal(0), 25.917, 5.969);
    assertMatches(chains.marginal(1), 0.6086, 0.0590);
    assertMatches(chains.marginal(p -> Math.exp(p[2])), 18.276, 0.624);
  }

  @Test
  void aMixtureMatchesPosteriordb() throws IOException {
    double[] y = PublicData.list("low_dim_gauss_mix.json", "y");
    UnaryOperator<double[]> natural =
        p ->
            new double[] {
              p[0], p[0] + Math.exp(p[1]), Math.exp(p[2]), Math.exp(p[3]), 1 / (1 + Math.exp(-p[4]))
            };
    LogDensity mixture =
        p -> {
          double[] q = natural.apply(p);
          double log =
              p[1]
                  + p[2]
                  + p[3]
                  + 5 * Math.log(q[4] * (1 - q[4]))
                  + Arrays.stream(q, 0, 4).map(x -> normal(x, 0, 2)).sum();
          for (double x : y) {
            log +=
                Math.log(
                    q[4] / q[2] * Math.exp(-Math.pow((x - q[0]) / q[2], 2) / 2)
                        + (1 - q[4]) / q[3] * Math.exp(-Math.pow((x - q[1]) / q[3], 2) / 2));
          }
          return log;
        };
    Chains chains =
        Nuts.of(mixture)
            .warmup(300)
            .draws(600)
            .sample(new double[] {-2, 1.5, 0.5, 0.5, 0}, 7)
            .map(natural);
    assertMatches(chains.marginal(0), -2.7335, 0.0420);
    assertMatches(chains.marginal(1), 2.8698, 0.0546);
    assertMatches(chains.marginal(2), 1.0281, 0.0314);
    assertMatches(chains.marginal(3), 1.0238, 0.0405);
    assertMatches(chains.marginal(4), 0.6215, 0.0155);
  }
}
