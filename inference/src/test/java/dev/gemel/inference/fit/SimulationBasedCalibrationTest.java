package dev.gemel.inference.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Simulation-based calibration (Talts and others, 2018): if the truth is drawn from the prior, its
 * rank among the posterior draws is uniform. Each test has a false alarm once in 1,000.
 */
@Tag("long")
class SimulationBasedCalibrationTest {
  private static final int WORLDS = 75 * Integer.getInteger("gemel.effort", 1);
  private static final int BINS = 10;

  @ParameterizedTest
  @CsvSource({
    "EXPONENTIAL, false",
    "GAMMA, false",
    "WEIBULL, false",
    "LOGNORMAL, false",
    "NORMAL, false",
    "WEIBULL, true",
    "LAPLACE, false"
  })
  void theTruthHasAUniformRank(Family family, boolean censored) {
    // The prior is centred once, on a pilot sample, so that it is the same in every world.
    Sample pilot = Sample.of(FitterTest.draws(new Lognormal(0, 0.1), 50, 1));
    PriorScale anchors = PriorScale.of(pilot, SurvivalCurve.of(pilot));
    Form form = new Form(family, false);
    FitPosterior prior =
        new FitPosterior(form, anchors, WeightedSample.of(pilot), WeightedSample.of(pilot));
    int d = prior.dimension();
    List<double[]> ranks =
        IntStream.range(0, WORLDS)
            .parallel()
            .mapToObj(
                world -> {
                  RandomStream random = RandomStream.of(2, world, family.label().hashCode());
                  double[] truth = DoubleStream.generate(random::normal).limit(d).toArray();
                  Distribution distribution = prior.distribution(truth);
                  double[] values =
                      DoubleStream.generate(() -> distribution.sample(random)).limit(15).toArray();
                  // The test ends when the tenth value is seen.
                  double end =
                      censored
                          ? Arrays.stream(values).sorted().toArray()[9]
                          : Double.POSITIVE_INFINITY;
                  WeightedSample cells =
                      WeightedSample.of(
                          Sample.between(
                                  Arrays.stream(values).map(x -> Math.min(x, end)).toArray(),
                                  Arrays.stream(values)
                                      .map(x -> x > end ? Double.POSITIVE_INFINITY : x)
                                      .toArray())
                              .roundedTo(0));
                  FitPosterior target = new FitPosterior(form, anchors, cells, cells);
                  Chains draws = ModeSearch.of(target, random).sample(true, world);
                  // The log-likelihood is ranked too, since it shows faults that the parameters
                  // hide.
                  return IntStream.rangeClosed(0, d)
                      .mapToDouble(
                          k -> {
                            ToDoubleFunction<double[]> quantity =
                                z -> k < d ? z[k] : target.logLikelihood(z, cells);
                            return IntStream.range(0, 99)
                                .filter(
                                    i ->
                                        quantity.applyAsDouble(draws.draw(16 * i))
                                            < quantity.applyAsDouble(truth))
                                .count();
                          })
                      .toArray();
                })
            .toList();
    for (int k = 0; k <= d; k++) {
      double[] counts = new double[BINS];
      for (double[] rank : ranks) {
        counts[(int) rank[k] / BINS]++;
      }
      double expected = (double) WORLDS / BINS;
      assertThat(Arrays.stream(counts).map(count -> Math.pow(count - expected, 2) / expected).sum())
          .as(Arrays.toString(counts))
          .isLessThan(
              ChiSquaredDistribution.of(BINS - 1).inverseSurvivalProbability(0.001 / (d + 1)));
    }
  }
}
