package dev.gemel.des.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.Erfc;
import org.junit.jupiter.api.Test;

class StandardNormalTest {
  @Test
  void theTableAgreesWithErfcToThirteenDigitsEverywhere() {
    RandomStream random = RandomStream.of(1);
    for (int i = 0; i < 100_000; i++) {
      double z = random.uniform(-8.5, 8.5);
      assertThat(StandardNormal.cdf(z) / (0.5 * Erfc.value(-z / Math.sqrt(2))))
          .isCloseTo(1, within(1e-13));
    }
  }
}
