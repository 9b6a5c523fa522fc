package dev.gemel.inference.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.inference.sample.Sample;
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
}
