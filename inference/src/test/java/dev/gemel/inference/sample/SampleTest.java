package dev.gemel.inference.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.PublicData;
import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleTest {
  private static final double OPEN = Double.POSITIVE_INFINITY;

  private static double[] series(
      int n, long seed, ToDoubleBiFunction<Integer, RandomStream> value) {
    RandomStream random = RandomStream.of(seed);
    return IntStream.range(0, n).mapToDouble(i -> value.applyAsDouble(i, random)).toArray();
  }

  @Test
  void roundingIsFoundInAnyUnitAndOnlyWhereItMatters() {
    for (double unit : new double[] {1, 1e-9, 1e9, 1.0 / 60}) {
      assertThat(Sample.of(0, 0, 2 * unit, 5 * unit).resolution())
          .isCloseTo(unit, withinPercentage(1e-6));
    }
    assertThat(
            Sample.of(series(300, 1, (i, random) -> Math.rint(500 + 50 * random.normal())))
                .resolution())
        .isZero();
    assertThat(
            Sample.of(series(300, 1, (i, random) -> Math.rint(500 + random.normal()) / 10))
                .resolution())
        .isEqualTo(0.1);
    assertThat(Sample.of(0, Math.PI, Math.E, Math.sqrt(2)).resolution()).isBetween(1e-12, 0.1);
  }

  @Test
  void theCurveIsKaplanMeierOrTurnbull() {
    SurvivalCurve right =
        SurvivalCurve.of(
            Sample.between(new double[] {1, 2, 2, 3, 5}, new double[] {1, 2, OPEN, 3, OPEN}));
    assertThat(new double[] {right.cdf(1), right.cdf(2.5), right.reach()})
        .containsExactly(new double[] {0.2, 0.4, 0.7}, within(1e-12));
    assertThat(right.quantile(0.9)).isNaN();
    // Two below 1, one in (2, 3], one that could be either: the likelihood is p * p * (1 - p).
    SurvivalCurve both =
        SurvivalCurve.of(Sample.between(new double[] {-OPEN, 0, 2, 0}, new double[] {1, 1, 3, 3}));
    assertThat(both.cdf(1.5)).isCloseTo(2.0 / 3, within(1e-3));
  }

  @Test
  void theBootstrapHasRubinsVarianceAndFollowsTheCurveUnderCensoring() {
    double[] values = series(30, 2, (i, random) -> random.normal());
    BayesianBootstrap plain = new BayesianBootstrap(Sample.of(values));
    Draws means = new Draws(series(20_000, 3, (i, random) -> plain.draw(random).mean()));
    assertThat(means.variance())
        .isCloseTo(
            new Draws(values).variance() * 29 / 30 / 31,
            withinPercentage(400 * Math.sqrt(2 / 2e4)));
    BayesianBootstrap cut =
        new BayesianBootstrap(
            Sample.between(new double[] {1, 2, 2, 3, 5}, new double[] {1, 2, OPEN, 3, OPEN}));
    Draws below = new Draws(series(20_000, 4, (i, random) -> cut.draw(random).cdf(3)));
    assertThat(below.mean()).isCloseTo(0.7, within(4 * below.sd() / Math.sqrt(2e4)));
  }

  @Test
  void aSummaryKeepsTheMeanAndNearlyAllTheSpread() {
    double[] values = series(100_000, 5, (i, random) -> random.exponential());
    List<Bin> bins = Sample.of(values).summary();
    Draws kept = new Draws(Sample.ofBins(bins, 0).seen());
    assertThat(bins).hasSizeLessThan(2000);
    assertThat(kept.mean()).isCloseTo(new Draws(values).mean(), within(1e-9));
    assertThat(kept.sd()).isCloseTo(new Draws(values).sd(), withinPercentage(0.01));
  }

  @Test
  void eachDepartureIsToldFromTheOthers() {
    assertThat(
            IidViolation.in(Sample.of(series(400, 6, (i, random) -> random.normal() + i / 200.0))))
        .singleElement()
        .isInstanceOf(IidViolation.Trend.class);
    assertThat(
            IidViolation.in(
                Sample.of(series(400, 7, (i, random) -> random.exponential() * (i < 150 ? 1 : 3)))))
        .singleElement()
        .isInstanceOfSatisfying(
            IidViolation.ChangePoint.class,
            change -> assertThat(change.index()).isBetween(135, 165));
    double[] last = {0};
    assertThat(
            IidViolation.in(
                Sample.of(
                    series(400, 8, (i, random) -> last[0] = 0.6 * last[0] + random.normal()))))
        .singleElement()
        .isInstanceOf(IidViolation.Autocorrelation.class);
    assertThat(
            IidViolation.in(
                Sample.of(series(400, 9, (i, random) -> random.normal() + 5 * random.below(2)))))
        .singleElement()
        .isInstanceOf(IidViolation.TwoModes.class);
    assertThat(
            IidViolation.in(
                Sample.of(series(400, 10, (i, random) -> Math.min(2, random.exponential())))))
        .last()
        .isInstanceOfSatisfying(
            IidViolation.Heap.class, heap -> assertThat(heap.value()).isEqualTo(2));
    assertThat(IidViolation.in(Sample.of(series(40, 11, (i, random) -> i))))
        .containsExactly(new IidViolation.Sorted());
  }

  @ParameterizedTest
  @ValueSource(strings = {"uniform", "exponential", "rounded"})
  void independentValuesRarelyRaiseAnAlarm(String kind) {
    long alarms =
        IntStream.range(0, 300)
            .parallel()
            .filter(
                seed ->
                    !IidViolation.in(
                            Sample.of(
                                series(
                                    150,
                                    seed,
                                    (i, random) ->
                                        switch (kind) {
                                          case "uniform" -> random.uniform();
                                          case "exponential" -> random.exponential();
                                          default -> Math.rint(4 * random.exponential());
                                        })))
                        .isEmpty())
            .count();
    // At one in 100, more than 10 of 300 has a chance of 1 in 4,000.
    assertThat(alarms).isLessThanOrEqualTo(10);
  }

  @Test
  void theMinesGrewSaferAround1890AndOldFaithfulHasTwoModes() throws IOException {
    double[] dates = PublicData.column("coal.csv", 1);
    assertThat(
            IidViolation.in(
                Sample.of(
                    IntStream.range(1, dates.length)
                        .mapToDouble(i -> dates[i] - dates[i - 1])
                        .toArray())))
        .first()
        .isInstanceOfSatisfying(
            IidViolation.ChangePoint.class,
            change -> assertThat(dates[change.index()]).isCloseTo(1890, within(2.0)));
    for (int column = 1; column <= 2; column++) {
      assertThat(IidViolation.in(Sample.of(PublicData.column("faithful.csv", column))))
          .hasAtLeastOneElementOfType(IidViolation.TwoModes.class);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3})
  void aDailyProfileIsFoundAndBusyDaysAreOverdispersion(double daySpread) {
    RandomStream random = RandomStream.of(12);
    DoubleStream.Builder times = DoubleStream.builder();
    for (int day = 0; day < 10; day++) {
      double factor = Math.exp(daySpread * random.normal());
      for (int hour = 8; hour < 18; hour++) {
        double gap = 3600 / (factor * (hour < 12 ? 60 : 20));
        for (double t = gap * random.exponential(); t < 3600; t += gap * random.exponential()) {
          times.add(day * 86_400 + hour * 3600 + t);
        }
      }
    }
    RateProfile profile = RateProfile.ofClock(times.build().toArray());
    assertThat(profile.daily()).isTrue();
    assertThat(profile.periods().get(3).rate()).isZero();
    assertThat(profile.periods().get(9).rate() / profile.periods().get(14).rate())
        .isCloseTo(3, within(4 * 3 * Math.sqrt(1 / 600.0 + 1 / 200.0)));
    assertThat(profile.pSteady()).isLessThan(1e-9);
    assertThat(profile.pValue() < 0.001).isEqualTo(daySpread > 0);
  }
}
