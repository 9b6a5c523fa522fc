package dev.gemel.inference.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.PublicData;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParticleFilterTest {

  private static ParticleFilter<Double, Double> filter(List<Double> series, int seed) {
    RandomStream random = RandomStream.of(seed);
    return new ParticleFilter<>(LocalLevel.NILE, 2000, random).observeAll(series, random);
  }

  /** The estimate of the likelihood itself is unbiased; that of its log is not. */
  private static void expect(List<Double> series, double exact) {
    Tally ratio =
        Tally.of(
            IntStream.range(0, 30)
                .mapToDouble(seed -> Math.exp(filter(series, seed).logLikelihood() - exact))
                .toArray());
    assertThat(ratio.standardError()).isLessThan(0.08);
    assertThat(ratio.mean()).isCloseTo(1, within(4.5 * ratio.standardError()));
  }

  @Test
  void matchesTheKalmanFilterOnASimulatedSeries() {
    List<Double> series = LocalLevel.NILE.simulate(100, 1);
    expect(series, LocalLevel.NILE.kalman(series));
  }

  @Test
  void matchesThePublishedLikelihoodOfTheNile() throws IOException {
    List<Double> series = Arrays.stream(PublicData.column("nile.csv", 1)).boxed().toList();
    assertThat(LocalLevel.NILE.kalman(series)).isCloseTo(-639.3007, within(1e-4));
    expect(series, -639.3007);
  }

  @Test
  void anImpossibleObservationIsCountedAndSkipped() {
    ParticleFilter<Double, Double> before = filter(List.of(1100.0, 950.0), 1);
    ParticleFilter<Double, Double> after =
        before.observe(Double.POSITIVE_INFINITY, RandomStream.of(2));
    assertThat(after.refused()).isEqualTo(1);
    assertThat(after.logLikelihood()).isEqualTo(before.logLikelihood());
    assertThat(after.mean(level -> level))
        .isCloseTo(before.mean(level -> level), within(4.5 * 100 / Math.sqrt(1000)));
  }
}
