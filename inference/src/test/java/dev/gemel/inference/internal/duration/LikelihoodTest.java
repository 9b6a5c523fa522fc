package dev.gemel.inference.internal.duration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LikelihoodTest {
  @Test
  void theShortWayForLognormalsAgreesWithTheirDistributions() {
    RandomStream random = RandomStream.of(1);
    Sketch sketch = new Sketch();
    for (int i = 0; i < 100; i++) {
      double length = Math.exp(random.normal(3, 1.5));
      sketch.add(i % 4 == 0 ? Spell.outlasting(length) : Spell.ended(Math.rint(length), 1));
    }
    Likelihood likelihood = new Likelihood(sketch);
    for (LearnedFamily family : List.of(LearnedFamily.LOGNORMAL, LearnedFamily.MIXTURE)) {
      for (int trial = 0; trial < 200; trial++) {
        double[] parameters = new double[family.dimension()];
        Arrays.setAll(
            parameters, i -> i < family.locations ? random.normal(3, 2) : random.uniform(-2, 1));
        assertThat(likelihood.of(family, null).at(parameters))
            .isCloseTo(likelihood.log(family.distribution(parameters)), within(1e-4));
      }
    }
  }
}
