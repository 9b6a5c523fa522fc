package dev.gemel.inference.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Leave-one-out scores, stacking and the tests of fit, each against an independent result. */
class ScoresTest {
  /** With a prior that is flat in the log rate, the others predict a value by a Lomax density. */
  @Test
  void leaveOneOutMatchesTheClosedFormOfTheExponential() {
    double[] values = FitterTest.draws(new Exponential(5), 40, 1);
    double sum = Arrays.stream(values).sum();
    Draws exact =
        new Draws(
            Arrays.stream(values).map(x -> Family.LOMAX.of(39, sum - x).logDensity(x)).toArray());
    Loo loo = Fitter.standard().families(Family.EXPONENTIAL).fit(Sample.of(values)).best().loo();
    assertThat(loo.elpd()).isCloseTo(40 * exact.mean(), within(0.2));
    assertThat(loo.standardError()).isCloseTo(Math.sqrt(40) * exact.sd(), withinPercentage(3));
  }

  @Test
  void leaveOneOutOfABoundedFamilyMatchesRefitting() {
    double[] values = FitterTest.draws(new Uniform(5, 9), 20, 2);
    Fitter fitter = Fitter.standard().families(Family.UNIFORM);
    double refitted = 0;
    for (double out : values) {
      Fit rest =
          fitter.fit(Sample.of(Arrays.stream(values).filter(x -> x != out).toArray())).best();
      refitted +=
          Math.log(
              rest.draws().marginal(p -> Math.exp(Family.UNIFORM.of(p).logDensity(out))).mean());
    }
    assertThat(fitter.fit(Sample.of(values)).best().loo().elpd()).isCloseTo(refitted, within(0.4));
  }

  /**
   * With a flat prior on its bounds, n values of range r give a value at a distance d beyond them
   * the density (1 - 2 / n) r^(n - 2) / (r + d)^(n - 1).
   */
  @ParameterizedTest
  @ValueSource(doubles = {13, 1})
  void aBoundedFamilyPaysInFullForAnOutlier(double outlier) {
    double[] values = FitterTest.draws(new Uniform(5, 9), 61, 4);
    values[0] = outlier;
    int n = values.length - 1;
    var all = Arrays.stream(values).summaryStatistics();
    double range = all.getMax() - all.getMin();
    double exact = 0;
    for (double out : values) {
      var rest = Arrays.stream(values).filter(x -> x != out).summaryStatistics();
      exact +=
          Math.log((n - 2.0) / n)
              + (n - 2) * Math.log(rest.getMax() - rest.getMin())
              - (n - 1) * Math.log(range);
    }
    Fit fit = Fitter.standard().families(Family.UNIFORM).fit(Sample.of(values)).best();
    // The log-likelihood has a deviation of sqrt(2), and the two evidences add about 0.05 each.
    // The prior is not flat: it takes up to half a unit more from the outlier.
    double error = Math.sqrt(2 / fit.effectiveSize() + 2 * 0.05 * 0.05);
    assertThat(fit.loo().elpd()).isBetween(exact - 0.5 - 4 * error, exact + 4 * error);
  }

  /** The weights exp(k E) of an exponential E have a Pareto tail of shape k. */
  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.9})
  void theParetoShapeIsFound(double k) {
    double[] logs =
        Arrays.stream(FitterTest.draws(new Exponential(k), 100_000, 3)).map(x -> -x).toArray();
    assertThat(Psis.of(logs).paretoK()).isCloseTo(k, within(4 * (1 + k) / Math.sqrt(948)));
  }

  @Test
  void stackingRecoversAKnownMixtureAndIgnoresAUselessFit() {
    // Chances of two outcomes, seen 60 and 40 times: 0.9 w + 0.3 (1 - w) = 0.6.
    List<double[]> fits =
        Stream.of(new double[] {0.9, 0.1}, new double[] {0.3, 0.7}, new double[] {0.4, 0.3})
            .map(fit -> Arrays.stream(fit).map(Math::log).toArray())
            .toList();
    assertThat(Stacking.weights(fits, new double[] {60, 40}))
        .containsExactly(new double[] {0.5, 0.5, 0}, within(1e-3));
  }

  @Test
  void theDistancesHaveTheirTextbookValues() {
    Goodness goodness =
        Fitter.standard()
            .families(Family.EXPONENTIAL)
            .fit(Sample.of(0.5, 1.5, 4))
            .best()
            .goodness();
    double[] u = {-Math.expm1(-0.25), -Math.expm1(-0.75), -Math.expm1(-2)};
    assertThat(goodness.ks()).isCloseTo(u[0], within(1e-4));
    assertThat(goodness.ad())
        .isCloseTo(
            -3
                - (Math.log(u[0] * (1 - u[2]))
                        + 3 * Math.log(u[1] * (1 - u[1]))
                        + 5 * Math.log(u[2] * (1 - u[0])))
                    / 3,
            within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"normal 5 2", "weibull 2 5", "poisson 1.5", "bernoulli 0.3"})
  void pValuesAreUniformWhenTheFamilyIsRight(String member) {
    String[] words = member.split(" ", -1);
    Form form = new Form(Family.named(words[0]).orElseThrow(), false);
    Distribution truth =
        form.of(Stream.of(words).skip(1).mapToDouble(Double::parseDouble).toArray());
    int worlds = 400;
    List<Goodness> all =
        IntStream.range(0, worlds)
            .parallel()
            .mapToObj(
                world -> {
                  Sample sample = Sample.of(FitterTest.draws(truth, 100, world));
                  FitPosterior target =
                      new FitPosterior(
                          form,
                          PriorScale.of(sample, SurvivalCurve.of(sample)),
                          WeightedSample.of(sample),
                          WeightedSample.of(sample));
                  LaplaceApproximation mle =
                      LaplaceApproximation.from(
                          new double[target.dimension()],
                          z -> target.logLikelihood(z, target.exact),
                          1e-6);
                  return GoodnessOfFit.of(target, mle.point(), RandomStream.of(world, 1));
                })
            .toList();
    for (double level : new double[] {0.1, 0.5}) {
      for (ToDoubleFunction<Goodness> p :
          List.<ToDoubleFunction<Goodness>>of(Goodness::ksPValue, Goodness::adPValue)) {
        assertThat(all.stream().mapToDouble(p).filter(x -> x <= level).count() / (double) worlds)
            .isCloseTo(level, within(3.5 * Math.sqrt(level * (1 - level) / worlds)));
      }
    }
  }
}
