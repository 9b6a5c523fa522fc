package dev.gemel.inference.internal.attribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AttributionTest {
  private static final int DRAWS = 2000;
  private final RandomStream random = RandomStream.of(1);

  private List<Map<String, double[]>> traits() {
    return Stream.generate(
            () -> {
              double b = random.normal();
              return Map.of(
                  "a",
                  new double[] {random.normal()},
                  "b",
                  new double[] {b, b * b},
                  "idle",
                  new double[] {random.normal(), 7},
                  "fixed",
                  new double[] {3});
            })
        .limit(DRAWS)
        .toList();
  }

  @Test
  void givesTheFirstOrderVariancesOfAKnownFunction() {
    List<Map<String, double[]>> traits = traits();
    double[] outputs =
        traits.stream()
            .mapToDouble(draw -> 2 * draw.get("a")[0] + draw.get("b")[1] + random.normal())
            .toArray();
    Map<String, Double> explained = new Attribution(traits).explained(outputs);
    assertThat(explained.keySet()).containsExactly("a", "b");
    // The variances of the estimates are 80 and 96, over the number of draws.
    assertThat(explained.get("a")).isCloseTo(4, within(4.5 * Math.sqrt(80.0 / DRAWS)));
    assertThat(explained.get("b")).isCloseTo(2, within(4.5 * Math.sqrt(96.0 / DRAWS)));
  }

  @Test
  void seldomNamesAnInputForPureChance() {
    Attribution attribution = new Attribution(traits());
    long named =
        IntStream.range(0, 1000)
            .filter(
                i ->
                    !attribution
                        .explained(DoubleStream.generate(random::normal).limit(DRAWS).toArray())
                        .isEmpty())
            .count();
    assertThat(named / 1000.0).isCloseTo(0.05, within(4.5 * Math.sqrt(0.05 * 0.95 / 1000)));
  }
}
