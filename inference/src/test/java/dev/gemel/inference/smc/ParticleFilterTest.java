package dev.gemel.inference.smc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.PublicData;
import java.io.IOException;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On the local level model, whose likelihood the Kalman filter gives exactly. */
class ParticleFilterTest {
  private static final double NOISE = 15099;
  private static final double DRIFT = 1469.1;

  private static double logNormal(double error, double variance) {
    return -0.5 * (Math.log(2 * Math.PI * variance) + error * error / variance);
  }

  private static double kalman(double[] series) {
    double mean = 1000;
    double variance = 1e5;
    double logLikelihood = 0;
    for (double y : series) {
      logLikelihood += logNormal(y - mean, variance + NOISE);
      double gain = variance / (variance + NOISE);
      mean += gain * (y - mean);
      variance = (1 - gain) * variance + DRIFT;
    }
    return logLikelihood;
  }

  private static ParticleFilter<Double> filter(double[] series, double resampleBelow, int seed) {
    ParticleFilter<Double> filter =
        new ParticleFilter<>(
            random -> 1000 + Math.sqrt(1e5) * random.normal(), 2000, resampleBelow, seed);
    for (double y : series) {
      filter.observe(level -> logNormal(y - level, NOISE));
      filter.propagate((level, random) -> level + Math.sqrt(DRIFT) * random.normal());
    }
    return filter;
  }

  /** The estimate of the likelihood itself is unbiased; that of its log is not. */
  private static void expect(double[] series, double resampleBelow, double exact) {
    Tally ratio =
        Tally.of(
            IntStream.range(0, 30)
                .mapToDouble(
                    seed -> Math.exp(filter(series, resampleBelow, seed).logLikelihood() - exact))
                .toArray());
    assertThat(ratio.standardError()).isLessThan(0.08);
    assertThat(ratio.mean()).isCloseTo(1, within(4.5 * ratio.standardError()));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1})
  void matchesTheKalmanFilterOnASimulatedSeries(double resampleBelow) {
    RandomStream random = RandomStream.of(1);
    double[] series =
        DoubleStream.iterate(900, level -> level + Math.sqrt(DRIFT) * random.normal())
            .limit(100)
            .map(level -> level + Math.sqrt(NOISE) * random.normal())
            .toArray();
    expect(series, resampleBelow, kalman(series));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1})
  void matchesThePublishedLikelihoodOfTheNile(double resampleBelow) throws IOException {
    double[] series = PublicData.column("nile.csv", 1);
    assertThat(kalman(series)).isCloseTo(-639.3007, within(1e-4));
    expect(series, resampleBelow, -639.3007);
  }

  @Test
  void anImpossibleObservationIsCountedAndSkipped() {
    ParticleFilter<Double> filter = filter(new double[] {1100, 950}, 0.5, 1);
    double before = filter.mean(level -> level);
    filter.observe(level -> Double.NEGATIVE_INFINITY);
    assertThat(filter.refused()).isEqualTo(1);
    assertThat(filter.mean(level -> level)).isEqualTo(before);
    assertThat(filter.logLikelihood()).isFinite();
  }
}
