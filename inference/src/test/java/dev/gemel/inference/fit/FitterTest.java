package dev.gemel.inference.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.PublicData;
import dev.gemel.inference.mcmc.Marginal;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FitterTest {
  static double[] draws(Distribution distribution, int n, long seed) {
    RandomStream random = RandomStream.of(seed);
    return DoubleStream.generate(() -> distribution.sample(random)).limit(n).toArray();
  }

  private static Fit fit(Sample sample, Family family) {
    return Fitter.standard().families(family).fit(sample).best();
  }

  /** The first {@code seen} values ended, and {@code rest} more were cut off at {@code cut}. */
  private static Sample cutOff(int rest, double cut, double... seen) {
    double[] values =
        DoubleStream.concat(Arrays.stream(seen), DoubleStream.generate(() -> cut).limit(rest))
            .toArray();
    boolean[] ended = new boolean[values.length];
    Arrays.fill(ended, 0, seen.length, true);
    return Sample.rightCensored(values, ended);
  }

  private static void assertMle(Fit fit, String first, double a, String second, double b) {
    assertThat(fit.mle().get(first)).isCloseTo(a, withinPercentage(0.002));
    assertThat(fit.mle().get(second)).isCloseTo(b, withinPercentage(0.002));
  }

  @Test
  void maximaMatchThoseOfR() throws IOException {
    Sample beef = Sample.of(PublicData.column("groundbeef.csv", 0));
    Sample salinity =
        Sample.between(
            Arrays.stream(PublicData.column("salinity.csv", 0))
                .map(x -> Double.isNaN(x) ? Double.NEGATIVE_INFINITY : x)
                .toArray(),
            Arrays.stream(PublicData.column("salinity.csv", 1))
                .map(x -> Double.isNaN(x) ? Double.POSITIVE_INFINITY : x)
                .toArray());
    double[] hours = PublicData.column("genfan.csv", 1);
    double[] status = PublicData.column("genfan.csv", 2);
    Sample fans =
        Sample.between(
            hours,
            IntStream.range(0, hours.length).mapToDouble(i -> hours[i] / status[i]).toArray());
    List<Fit> fits =
        List.of(
            fit(beef, Family.WEIBULL),
            fit(beef, Family.GAMMA),
            fit(beef, Family.LOGNORMAL),
            fit(salinity, Family.LOGNORMAL),
            fit(fans, Family.WEIBULL));
    assertMle(fits.get(0), "shape", 2.18561, "scale", 83.3467);
    assertMle(fits.get(1), "shape", 4.00834, "rate", 0.0544274);
    assertMle(fits.get(2), "mu", 4.16937, "sigma", 0.536610);
    assertMle(fits.get(3), "mu", 3.385371, "sigma", 0.496138);
    assertMle(fits.get(4), "shape", 1.058446, "scale", 26296.85);
    assertThat(fits.stream().mapToDouble(Fit::maxLogLikelihood).toArray())
        .containsExactly(
            new double[] {-1255.225, -1253.625, -1261.319, -139.055, -135.153}, within(1e-3));
  }

  @Test
  void heavyCensoringGivesTheKnownMaximaAndStopsNoFamily() {
    assertMle(
        fit(cutOff(100, 6, 1, 2, 3, 4, 5), Family.WEIBULL), "shape", 1.21555, "scale", 71.832);
    double[] seen = {
      2, 8, 8, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9, 9, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20
    };
    Ranking ranking =
        Fitter.standard()
            .families(Family.WEIBULL, Family.BERNOULLI, Family.GENERALIZED_GAMMA, Family.BETA)
            .fit(cutOff(75, 20, seen));
    assertMle(ranking.of(Family.WEIBULL).orElseThrow(), "shape", 1.80936, "scale", 40.072);
    assertThat(ranking.entries()).hasSize(3);
    assertThat(ranking.omitted()).containsOnlyKeys(Family.BERNOULLI);
  }

  @Test
  void zerosAreRoundedValues() {
    Sample sample = Sample.of(0, 0, 1, 2, 5);
    DoubleUnaryOperator logLikelihood =
        mean ->
            2 * Math.log(-Math.expm1(-0.5 / mean))
                - 6.5 / mean
                + 3 * Math.log(-Math.expm1(-1 / mean));
    double best =
        IntStream.range(1000, 3000)
            .mapToDouble(i -> logLikelihood.applyAsDouble(i / 1000.0))
            .max()
            .orElseThrow();
    assertThat(sample.resolution()).isEqualTo(1);
    assertThat(fit(sample, Family.EXPONENTIAL).maxLogLikelihood()).isCloseTo(best, within(1e-6));
    Ranking exact =
        Fitter.standard().families(Family.LOGNORMAL, Family.NORMAL).fit(sample.roundedTo(0));
    assertThat(exact.omitted()).containsOnlyKeys(Family.LOGNORMAL);
  }

  @Test
  void equalValuesAreAConstantAndCloseOnesHaveAHugeShape() {
    assertThat(Fitter.standard().fit(Sample.of(10, 10, 10)).best().mle())
        .containsExactly(Map.entry("value", 10.0));
    for (double width : new double[] {2, 2e-4}) {
      double[] values = draws(new Uniform(100, 100 + width), 50, 1);
      double shape = Math.pow(new Draws(values).mean() / new Draws(values).sd(), 2) * 50 / 49;
      assertThat(fit(Sample.of(values), Family.GAMMA).mle().get("shape"))
          .isCloseTo(shape, withinPercentage(5));
    }
  }

  @Test
  void neitherTheUnitNorTheThreadsChangeAnything() {
    double[] values = draws(new Gamma(3, 7), 25, 2);
    Ranking plain = Fitter.standard().fit(Sample.of(values));
    assertThat(plain.entries().size()).isGreaterThanOrEqualTo(38);
    for (double factor : new double[] {1e9, 1e-9}) {
      Ranking scaled =
          Fitter.standard()
              .threads(3)
              .fit(Sample.of(Arrays.stream(values).map(x -> x * factor).toArray()));
      assertThat(scaled.entries())
          .zipSatisfy(
              plain.entries(),
              (other, own) -> {
                assertThat(other.fit().family()).isEqualTo(own.fit().family());
                assertThat(other.behind()).isCloseTo(own.behind(), within(1e-6));
                for (Parameter parameter : own.fit().form().parameters()) {
                  assertThat(
                          other.fit().posterior().get(parameter.name()).q50()
                              / (parameter.role().hasUnit() ? factor : 1))
                      .isCloseTo(
                          own.fit().posterior().get(parameter.name()).q50(),
                          withinPercentage(1e-6));
                }
              });
    }
  }

  @Test
  void noInfiniteLikelihoodWinsUnderAFreeLocation() {
    Distribution truth = new Gamma(0.2, 5).rescaled(1, 3);
    double[] values = draws(new Gamma(0.2, 5), 200, 3);
    for (double shift : new double[] {0, 3}) {
      double[] shifted = Arrays.stream(values).map(x -> x + shift).toArray();
      Ranking ranking =
          Fitter.standard()
              .shift(true)
              .families(Family.GAMMA, Family.WEIBULL, Family.LOGNORMAL, Family.BETA)
              .fit(Sample.of(shifted));
      double atTruth =
          Arrays.stream(values).map(x -> truth.logDensity(3 + Math.max(1e-15, x))).sum();
      assertThat(ranking.entries())
          .hasSize(4)
          .allSatisfy(entry -> assertThat(entry.fit().maxLogLikelihood()).isLessThan(atTruth + 15));
      Fit gamma = ranking.of(Family.GAMMA).orElseThrow();
      assertThat(gamma.mle().get("shape"))
          .isCloseTo(0.2, within(4 * gamma.posterior().get("shape").sd()));
      assertThat(gamma.mle().get("shift")).isCloseTo(shift, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "erlang 3 7",
        "loglogistic 3 3",
        "loglaplace 3 3",
        "inverse_gaussian 3 2",
        "pearson5 4 20",
        "pearson6 2 4 5",
        "burr 2 2 4",
        "dagum 4 0.4 2",
        "generalized_gamma 5 0.4 -0.5",
        "lomax 3 10",
        "birnbaum_saunders 0.8 5",
        "frechet 4 2",
        "rayleigh 2",
        "half_normal 3",
        "nakagami 1.7 4",
        "gompertz 0.2 6",
        "pareto 3 2",
        "uniform 2 10",
        "loguniform 1 30",
        "triangular 1 2 6",
        "pert 1 3 9",
        "beta 0.7 2 1 5",
        "johnson_sb 0.5 0.8 2 7",
        "logistic 5 2",
        "laplace 5 2",
        "gumbel 5 2",
        "gumbel_min 5 2",
        "cauchy 5 2",
        "student 4 5 2",
        "johnson_su -0.5 1.2 1 2",
        "hyperexponential 0.8 1 10",
        "gamma_mixture2 0.3 2 1 30 9",
        "weibull_mixture2 0.3 2 1 5 9",
        "lognormal_mixture2 0.25 1 0.3 8 4",
        "lognormal_mixture3 0.3 1 0.3 0.3 4 1 20 5",
        "normal_mixture2 0.6 -2 1 4 1",
        "normal_mixture3 0.3 -2 1 0.3 3 1 9 2",
        "bernoulli 0.3",
        "binomial 12 0.6",
        "negative_binomial 6 1.5",
        "geometric 0.25",
        "hypergeometric 20 14 9",
        "poisson 4.5",
        "discrete_uniform 3 9"
      })
  void eachFamilyFindsItsOwnMember(String member) {
    String[] words = member.split(" ", -1);
    Family family = Family.named(words[0]).orElseThrow();
    Distribution truth =
        family.of(Stream.of(words).skip(1).mapToDouble(Double::parseDouble).toArray());
    double[] values = draws(truth, 600, 4);
    Fit fit = fit(Sample.of(values), family);
    // Twice the gain over the truth is about chi-square, or twice that for a bound.
    assertThat(fit.maxLogLikelihood() - Arrays.stream(values).map(truth::logDensity).sum())
        .isBetween(-1e-6, 8.0 + words.length);
    assertThat(fit.maxLogLikelihood())
        .isCloseTo(Arrays.stream(values).map(fit.estimate()::logDensity).sum(), within(1e-4));
    double x = truth.quantile(0.6);
    Marginal below = fit.draws().marginal(p -> family.of(p).cdf(x));
    assertThat(below.mean()).isCloseTo(truth.cdf(x), within(1e-9 + 4 * below.sd()));
    assertThat(fit.rHat()).isLessThan(1.05);
  }

  @Test
  void condensingALargeSampleMovesNothingThatMatters() {
    double[] values = draws(new Lognormal(1, 1.5), 200_000, 5);
    Draws logs = new Draws(Arrays.stream(values).map(Math::log).toArray());
    Fit fit = fit(Sample.of(values), Family.LOGNORMAL);
    double error = logs.sd() / Math.sqrt(values.length);
    assertThat(fit.mle().get("mu")).isCloseTo(logs.mean(), within(0.05 * error));
    assertThat(fit.mle().get("sigma")).isCloseTo(logs.sd(), within(0.05 * error));
    assertThat(fit.posterior().get("mu").sd()).isCloseTo(error, withinPercentage(10));
    Marginal location = fit(Sample.of(logs.values()), Family.LAPLACE).posterior().get("location");
    assertThat(location.mean()).isCloseTo(logs.quantile(0.5), within(0.5 * location.sd()));
  }

  @Test
  void everyKindOfCensoringTogetherFindsTheTruth() {
    RandomStream random = RandomStream.of(6);
    double[] values = draws(new Weibull(1.5, 10), 8000, 7);
    double[] low = new double[values.length];
    double[] high = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      double first = 8 * random.uniform();
      double second = first + 12 * random.uniform();
      low[i] = values[i] <= first ? Double.NEGATIVE_INFINITY : values[i] <= second ? first : second;
      high[i] =
          values[i] <= first ? first : values[i] <= second ? second : Double.POSITIVE_INFINITY;
    }
    Fit fit = fit(Sample.between(low, high), Family.WEIBULL);
    assertThat(fit.mle().get("shape"))
        .isCloseTo(1.5, within(4 * fit.posterior().get("shape").sd()));
    assertThat(fit.mle().get("scale")).isCloseTo(10, within(4 * fit.posterior().get("scale").sd()));
    assertThat(fit.checks()).hasSizeGreaterThan(2).noneMatch(Check::fails);
  }

  @Test
  void aWrongFamilyLosesAndFailsItsChecks() {
    Ranking ranking =
        Fitter.standard()
            .families(Family.LOGNORMAL, Family.EXPONENTIAL, Family.NORMAL)
            .fit(Sample.of(draws(new Lognormal(0, 0.7), 400, 8)));
    assertThat(ranking.best().family()).isEqualTo(Family.LOGNORMAL);
    assertThat(ranking.best().checks()).noneMatch(Check::fails);
    assertThat(ranking.entries().get(0).weight()).isGreaterThan(0.9);
    assertThat(ranking.entries().subList(1, 3))
        .allSatisfy(
            entry -> {
              assertThat(entry.behind()).isGreaterThan(3 * entry.standardError());
              assertThat(entry.fit().goodness().adPValue()).isLessThan(0.01);
              assertThat(entry.fit().checks()).anyMatch(Check::fails);
            });
  }
}
