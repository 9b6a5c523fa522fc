package dev.gemel.inference.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.mcmc.Marginal;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Prior;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against the exact posterior of a local level's two log variances, summed on a grid. */
class ParameterFiltersTest {
  private static final Gaussian PRIOR =
      new Gaussian(new double[] {9, 8}, new double[] {1, 0, 0, 1});

  private record Exact(double mean, double sd) {}

  private static Exact exact(List<Double> series, int parameter) {
    List<double[]> grid =
        IntStream.range(0, 80 * 80)
            .mapToObj(i -> new double[] {7 + Math.floorDiv(i, 80) * 0.05, 4 + i % 80 * 0.08})
            .toList();
    Weights weights =
        Weights.ofLogs(
            grid.stream()
                .mapToDouble(point -> PRIOR.logDensity(point) + LocalLevel.of(point).kalman(series))
                .toArray());
    double mean = weights.mean(i -> grid.get(i)[parameter]);
    return new Exact(
        mean, Math.sqrt(weights.mean(i -> Math.pow(grid.get(i)[parameter] - mean, 2))));
  }

  private static Smc2<Double, Double> online(List<Double> series, Smc2.Size size, long seed) {
    Smc2<Double, Double> filter = new Smc2<>(LocalLevel::of, Joint.before(PRIOR), size, seed);
    series.forEach(filter::observe);
    return filter;
  }

  @Test
  void particleMcmcIsExact() {
    List<Double> series = LocalLevel.NILE.simulate(60, 1);
    Prior prior =
        new Prior() {
          @Override
          public double at(double[] point) {
            return PRIOR.logDensity(point);
          }

          @Override
          public double[] sample(RandomStream random) {
            return PRIOR.sample(random);
          }
        };
    Chains chains = new ParticleMcmc<>(LocalLevel::of, prior, series, 100).sample(1500, 1);
    for (int parameter = 0; parameter < 2; parameter++) {
      Marginal drawn = chains.marginal(parameter);
      Exact exact = exact(series, parameter);
      double error = exact.sd / Math.sqrt(drawn.effectiveSize());
      assertThat(drawn.effectiveSize()).isGreaterThan(150);
      assertThat(drawn.mean()).isCloseTo(exact.mean, within(4.5 * error));
      assertThat(drawn.sd()).isCloseTo(exact.sd, within(4.5 * error / Math.sqrt(2)));
    }
  }

  /**
   * Over many windows it is an approximation. What is asked of it: on average its mean is off by
   * under half a standard deviation, and its width by under a quarter.
   */
  @ParameterizedTest
  @ValueSource(ints = {20, 300})
  void onlineSmc2StaysNearTheExactPosterior(int length) {
    Tally errors = new Tally();
    Tally widths = new Tally();
    for (int seed = 0; seed < 8; seed++) {
      List<Double> series = LocalLevel.NILE.simulate(length, seed);
      Gaussian posterior = online(series, Smc2.Size.USUAL, seed).posterior().memory().summary();
      for (int parameter = 0; parameter < 2; parameter++) {
        Exact exact = exact(series, parameter);
        errors.add(Math.abs(posterior.mean()[parameter] - exact.mean) / exact.sd);
        widths.add(Math.sqrt(posterior.covariance()[3 * parameter]) / exact.sd);
      }
    }

    assertThat(errors.mean()).isLessThan(0.5);
    assertThat(widths.mean()).isBetween(0.8, 1.25);
  }

  @Test
  void theSeedFixesTheResultAndAnImpossibleObservationIsCounted() {
    List<Double> series = new ArrayList<>(LocalLevel.NILE.simulate(30, 1));
    series.set(12, Double.POSITIVE_INFINITY);
    Smc2<Double, Double> filter = online(series, new Smc2.Size(64, 16, 10), 5);
    assertThat(filter.refused()).isEqualTo(1);
    assertThat(filter.posterior().memory().summary().mean())
        .isEqualTo(
            online(series, new Smc2.Size(64, 16, 10), 5).posterior().memory().summary().mean());
  }
}
