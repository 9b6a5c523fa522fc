package dev.gemel.des.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncompleteGammaTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.37, 0.999, 1, 2, 2.5, 7, 31.4, 100})
  void bothTailsHaveElevenDigitsOfAnotherImplementation(double shape) {
    IncompleteGamma tails = new IncompleteGamma(shape, LogGamma.value(shape));
    for (double z = 1e-12; z < 600; z *= 1.02) {
      double lower = RegularizedGamma.P.value(shape, z);
      double logUpper =
          lower < 0.5 ? Math.log1p(-lower) : Math.log(RegularizedGamma.Q.value(shape, z));
      assertThat(tails.lower(z)).as("at %s", z).isCloseTo(lower, within(1e-11 * lower + 1e-300));
      assertThat(tails.logUpper(z))
          .as("at %s", z)
          .isCloseTo(logUpper, within(-1e-11 * logUpper + 1e-300));
    }
  }

  @Test
  void theTailOfAnErlangHasItsClosedFormBeyondWhereItUnderflows() {
    assertThat(new Gamma(3, 3).logSurvival(1000))
        .isCloseTo(Math.log(1 + 1000 + 5e5) - 1000, within(1e-11));
  }
}
