package dev.gemel.twin.internal.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PercentileForecastTest {
  /** The closed form for a normal forecast is in Gneiting and Raftery (2007). */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.7, -1.6, 4})
  void theScoreFromPercentilesIsTheCrps(double actual) {
    NormalDistribution normal = NormalDistribution.of(0, 1);
    double[] percentiles =
        IntStream.rangeClosed(1, 99)
            .mapToDouble(i -> normal.inverseCumulativeProbability(i / 100.0))
            .toArray();
    double exact =
        actual * (2 * normal.cumulativeProbability(actual) - 1)
            + 2 * normal.density(actual)
            - 1 / Math.sqrt(Math.PI);
    ForecastOutcome outcome = new PercentileForecast(0, 3600, percentiles).score(actual);
    // The ends that percentiles leave out are 1% of the levels.
    assertThat(outcome.crps()).isCloseTo(exact, withinPercentage(1));
    assertThat(outcome.covered()).isEqualTo(Math.abs(actual) < 1.645);
  }

  @Test
  void aCalibratedModelIsSeldomCalledAMisfit() {
    assertThat(
            BinomialDistribution.of(ForecastVerification.WINDOWS, 0.1)
                .survivalProbability(ForecastVerification.MISSES_TO_FIRE - 1))
        .isLessThan(1e-4);
  }
}
