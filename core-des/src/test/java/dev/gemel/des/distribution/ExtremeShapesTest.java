package dev.gemel.des.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.HypergeometricDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shapes that fits reach on awkward samples. */
class ExtremeShapesTest {
  @ParameterizedTest
  @ValueSource(doubles = {-30, 30})
  void aGeneralizedGammaKeepsItsPowerTail(double q) {
    Distribution law = Family.GENERALIZED_GAMMA.of(1, 0.01, q);
    double x = Math.exp(-q / 75);
    RandomStream random = RandomStream.of(1);
    int n = 20_000;
    double share =
        DoubleStream.generate(() -> law.sample(random)).limit(n).filter(v -> v <= x).count()
            / (double) n;
    double error = Math.sqrt(share * (1 - share) / n);
    assertThat(law.cdf(x)).isCloseTo(share, within(4 * error));
    assertThat(Math.exp(law.logSurvival(x))).isCloseTo(1 - share, within(4 * error));
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 1000, 20_000})
  void aHypergeometricsTailsAreTheSumsOverItsWholeSupport(int size) {
    Distribution law = Family.HYPERGEOMETRIC.of(10 * size, 7 * size, 4 * size);
    var whole = HypergeometricDistribution.of(10 * size, 7 * size, 4 * size);
    for (double z = -30; z <= 30; z += 1.5) {
      int x = (int) Math.floor(law.mean() + z * Math.sqrt(law.variance()));
      double below = whole.cumulativeProbability(x);
      double above = whole.survivalProbability(x);
      assertThat(law.cdf(x + 0.5)).isCloseTo(below, within(1e-9 * below));
      assertThat(Math.exp(law.logSurvival(x))).isCloseTo(above, within(1e-9 * above));
    }
    assertThat(law.quantile(0.3)).isEqualTo(whole.inverseCumulativeProbability(0.3));
  }

  @Test
  void aNakagamiOfHugeShapeIsNormal() {
    double sd = 0.5 / Math.sqrt(1e13);
    Distribution law = Family.NAKAGAMI.of(1e13, 1);
    assertThat(law.logDensity(1 + sd))
        .isCloseTo(StandardNormal.logDensity(1) - Math.log(sd), within(1e-4));
    assertThat(law.cdf(1 + sd)).isCloseTo(StandardNormal.cdf(1), within(1e-4));
  }

  @Test
  void aPearsonVIKeepsItsDigitsAtAnyShapes() {
    // The beta function is 1 / 12 at 2 and 3.
    assertThat(Family.PEARSON6.of(2, 3, 1).logDensity(4))
        .isCloseTo(Math.log(12 * 4 / Math.pow(5, 5)), within(1e-12));
    assertThat(Family.PEARSON6.of(3, 2, 1).logDensity(4))
        .isCloseTo(Math.log(12 * 16 / Math.pow(5, 5)), within(1e-12));
    Distribution narrow = Family.PEARSON6.of(2e13, 2e13, 1);
    Distribution limit = new Lognormal(0, Math.sqrt(1e-13));
    for (double x : new double[] {1 - 5e-7, 1 + 1e-7, 1 + 9e-7}) {
      assertThat(narrow.logDensity(x)).isCloseTo(limit.logDensity(x), within(1e-7));
    }
  }
}
