package dev.gemel.inference.internal.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.StandardNormal;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The closed-form updates against numerical integration. */
class MeasurementTest {
  private static Measurement.Updated integrate(
      DoubleUnaryOperator logLikelihood, double mean, double variance) {
    double[] moments = new double[3];
    double step = 1e-4;
    for (double z = -8; z < 8; z += step) {
      double x = mean + z * Math.sqrt(variance);
      double weight =
          step * Math.exp(StandardNormal.logDensity(z) + logLikelihood.applyAsDouble(x));
      moments[0] += weight;
      moments[1] += weight * x;
      moments[2] += weight * x * x;
    }
    double centre = moments[1] / moments[0];
    return new Measurement.Updated(
        Math.log(moments[0]), centre, moments[2] / moments[0] - centre * centre);
  }

  @ParameterizedTest
  @CsvSource({
    "10, 8, 1, 0.04",
    "10, 3, 1, 0.5",
    "0, 2, 1, 0.2",
    "100, 5, 1, 4",
    "8, 11, 3, 0.01",
    "12, 12, 1, 1e-6",
    "0, 1e-3, 1, 4",
    "1, 0.1, 2, 1"
  })
  void aPoissonCountIsCloseToTheExactUpdate(
      double count, double exposure, double slope, double variance) {
    Measurement.Updated exact =
        integrate(
            x -> count * slope * (x - 1) - exposure * Math.exp(slope * (x - 1)), 1.1, variance);
    Measurement.Updated laplace = new PoissonCount(count, exposure, slope, 1).update(1.1, variance);
    assertThat(laplace.mean()).isCloseTo(exact.mean(), within(0.02 * Math.sqrt(exact.variance())));
    assertThat(laplace.variance()).isCloseTo(exact.variance(), withinPercentage(5));
    assertThat(laplace.logLikelihood()).isCloseTo(exact.logLikelihood(), within(0.02));
  }

  @ParameterizedTest
  @CsvSource({"0.5, 1.5", "1.8, Infinity", "5, 6"})
  void boundsGiveTheTruncatedNormal(double low, double high) {
    Measurement.Updated exact =
        integrate(
            x -> Math.log(IntervalMeasurement.ERROR + (x >= low && x < high ? 1 : 0)), 1.1, 0.3);
    Measurement.Updated updated = new IntervalMeasurement(low, high, 0).update(1.1, 0.3);
    assertThat(updated.mean()).isCloseTo(exact.mean(), within(1e-3));
    assertThat(updated.variance()).isCloseTo(exact.variance(), within(1e-3));
    assertThat(updated.logLikelihood()).isCloseTo(exact.logLikelihood(), within(1e-3));
  }
}
