package dev.gemel.inference.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.inference.internal.duration.LearnedFamily;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LevelVariogramTest {
  /** The simulation covers 30,000 mean services, which gives each value to about 1%. */
  @ParameterizedTest
  @CsvSource({"WEIBULL, 0.45", "WEIBULL, 1.6", "LOGNORMAL, 0.6", "LOGNORMAL, 1.6"})
  void theFormulaAgreesWithASimulationInWhichNobodyQueues(LearnedFamily family, double variation) {
    Distribution service = family.matching(1, variation);
    DoubleUnaryOperator formula = LevelVariogram.withoutQueue(service);
    DoubleUnaryOperator simulated = LevelVariogram.withQueue(service, 1000, 10);
    for (double lag : new double[] {0.25, 1, 4}) {
      assertThat(simulated.applyAsDouble(lag))
          .isCloseTo(formula.applyAsDouble(lag), withinPercentage(4));
    }
  }
}
