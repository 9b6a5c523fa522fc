package dev.gemel.inference.internal.duration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Weibull;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HazardTableTest {
  static Stream<Distribution> shapes() {
    return Stream.of(
        new Gamma(0.3, 180),
        new Gamma(2, 1e-4),
        new Gamma(1e4, 180),
        new Weibull(40, 7e6),
        Lognormal.withMean(180, 900),
        Lognormal.withMean(180, 0.01));
  }

  /** A piece is checked at two places, and may err a little more between them. */
  @ParameterizedTest
  @MethodSource("shapes")
  void itIsTheCumulativeHazardHoweverWideOrNarrowTheShape(Distribution shape) {
    double unit = shape.quantile(0.75);
    HazardTable table = new HazardTable(shape, unit);
    assertThat(table.applyAsDouble(0)).isCloseTo(0, within(0.0));
    for (double duration = 1e-5 * unit; duration < 1000 * unit; duration *= 1.0007) {
      assertThat(table.applyAsDouble(duration))
          .isCloseTo(-shape.logSurvival(duration), within(2 * HazardTable.TOLERANCE));
    }
  }
}
