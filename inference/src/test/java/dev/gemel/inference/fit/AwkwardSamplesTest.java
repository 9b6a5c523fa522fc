package dev.gemel.inference.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.inference.PublicData;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Samples on which a likelihood is infinite, or its maximum is far from the values. */
class AwkwardSamplesTest {
  private static final double OPEN = Double.POSITIVE_INFINITY;

  private static Ranking fit(Sample sample, Family... families) {
    return Fitter.standard().threads(1).families(families).fit(sample);
  }

  @Test
  void onlyZerosAreAConstant() {
    assertThat(fit(Sample.of(0, 0, 0)).best().mle()).containsExactly(Map.entry("value", 0.0));
    assertThat(fit(Sample.of(0, 0, 0), Family.POISSON).best().mle().get("mean")).isLessThan(1e-6);
  }

  @Test
  void aLoneValueTakesItsStepFromTheBounds() {
    for (Sample sample :
        new Sample[] {
          Sample.between(new double[] {0, 0, 3, 4}, new double[] {0, 0, OPEN, OPEN}),
          Sample.between(new double[] {0, 1, 3, 4}, new double[] {0, 2, 5, 6}),
          Sample.between(new double[] {5, 5, 5, 3}, new double[] {5, 5, 5, OPEN})
        }) {
      assertThat(sample.resolution()).isEqualTo(1);
      // With a step of 1, each observation counts by a chance.
      assertThat(fit(sample, Family.WEIBULL, Family.UNIFORM).entries())
          .hasSize(2)
          .allSatisfy(entry -> assertThat(entry.fit().maxLogLikelihood()).isLessThan(1e-9));
    }
    assertThat(Sample.between(new double[] {2, 2, 6}, new double[] {2, 2, OPEN}).resolution())
        .isZero();
  }

  @Test
  void theWeibullsPoleDoesNotWinOnExactZeros() {
    assertThat(
            fit(Sample.of(0, 0, 1, 2, 5).roundedTo(0), Family.WEIBULL, Family.EXPONENTIAL)
                .omitted())
        .containsOnlyKeys(Family.WEIBULL);
  }

  @Test
  void aMildHeapLeavesTheMaximumOfAJohnsonNearItsLognormalLimit() throws IOException {
    Sample beef = Sample.of(PublicData.column("groundbeef.csv", 0));
    double limit =
        Fitter.standard()
            .shift(true)
            .families(Family.LOGNORMAL)
            .fit(beef)
            .best()
            .maxLogLikelihood();
    assertThat(fit(beef, Family.JOHNSON_SU).best().maxLogLikelihood()).isGreaterThan(limit - 0.01);
  }

  @Test
  void noHeavyTailedPeakCollapsesOnAHeap() {
    double[] values = FitterTest.draws(new Gamma(3, 7), 60, 1);
    Arrays.fill(values, 0, 35, 10);
    Ranking ranking = fit(Sample.of(values), Family.CAUCHY, Family.STUDENT, Family.JOHNSON_SU);
    // The other values spread over about 4, and a density of 1 at the heap would be a spike.
    assertThat(ranking.entries())
        .hasSize(3)
        .allSatisfy(
            entry -> {
              assertThat(entry.fit().estimate().logDensity(10)).isNegative();
              assertThat(entry.fit().loo().elpd()).isNegative();
              assertThat(entry.fit().rHat()).isLessThan(1.05);
            });
  }

  @Test
  void anUpperBoundIsFoundFarBeyondHeavyCensoring() {
    double[] values = FitterTest.draws(new Uniform(0, 100), 5000, 2);
    Sample sample =
        Sample.between(
            Arrays.stream(values).map(x -> Math.min(x, 0.5)).toArray(),
            Arrays.stream(values).map(x -> x < 0.5 ? x : OPEN).toArray());
    double[] seen = sample.seen();
    double max = seen[0] + (0.5 - seen[0]) * values.length / seen.length;
    double error = max / Math.sqrt(seen.length);
    Fit fit = fit(sample, Family.UNIFORM).best();
    assertThat(fit.mle().get("max")).isCloseTo(max, within(0.01 * error));
    assertThat(fit.posterior().get("max").q50()).isCloseTo(max, within(0.5 * error));
    assertThat(fit.atLimit()).isFalse();
  }

  @Test
  void aBinomialsTrialsAreFoundFarAboveItsValues() {
    Sample sample = Sample.of(FitterTest.draws(Family.BINOMIAL.of(100_000, 0.5), 200, 3));
    // The variance over the mean is 1 - p, and has a relative error of sqrt(2 / n).
    Draws values = new Draws(sample.seen());
    double failure = values.variance() / values.mean();
    assertThat(fit(sample, Family.BINOMIAL).best().posterior().get("p").q50())
        .isCloseTo(1 - failure, within(failure * Math.sqrt(2.0 / 200)));
  }

  @Test
  void aBoundThatRunsAwayIsAtItsLimit() {
    Sample wide = Sample.of(FitterTest.draws(Family.NEGATIVE_BINOMIAL.of(4, 3), 100, 4));
    assertThat(fit(wide, Family.BINOMIAL).best().atLimit()).isTrue();
    assertThat(fit(wide, Family.DISCRETE_UNIFORM).best().atLimit()).isFalse();
  }
}
