package dev.gemel.inference.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.inference.smc.Gaussian;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTest {
  /** A standard normal prior and a measurement of 2 with variance 1 give N(1, 0.5). */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 5})
  void thePosteriorSurvivesAChangeInTheNumberOfDriftHypotheses(int count) {
    Memory memory =
        new Memory(Gaussian.standard(new double[] {0}), 3)
            .updated(List.of(new DirectionalLikelihood(new ArrayRealVector(1, 1.0), 0, 2, 1)))
            .drifted(Collections.nCopies(count, new double[] {0.1}));

    assertThat(memory.hypotheses().size()).isEqualTo(count);
    assertThat(memory.summary().mean()[0]).isCloseTo(1, within(1e-9));
    assertThat(memory.summary().covariance()[0]).isCloseTo(0.6, within(1e-9));
  }
}
