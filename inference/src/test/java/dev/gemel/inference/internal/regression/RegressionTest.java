package dev.gemel.inference.internal.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Regressions on simulated worlds whose coefficients are known. */
class RegressionTest {
  private static final List<Regressor> SIZE_AND_KIND =
      List.of(
          new Regressor(Regressor.Kind.NUMBER, true), new Regressor(Regressor.Kind.CATEGORY, true));
  private static final int WORLDS = 400;

  private static double[] covariates(RandomStream random) {
    return new double[] {Math.exp(random.normal()), random.uniform() < 0.3 ? 1 : 0};
  }

  /** About a fifth are censored. */
  private static List<DurationRegression.Case> durations(
      int count, double power, double factor, Distribution error, RandomStream random) {
    return Stream.generate(
            () -> {
              double[] x = covariates(random);
              double duration =
                  Math.pow(x[0], power) * (x[1] == 1 ? factor : 1) * error.sample(random);
              double watched = random.exponential(6);
              return new DurationRegression.Case(
                  Math.min(duration, watched), duration <= watched, x, 0);
            })
        .limit(count)
        .toList();
  }

  private static Draws effect(Supplier<List<Double>> draw, int index) {
    return new Draws(DoubleStream.generate(() -> draw.get().get(index)).limit(200).toArray());
  }

  private static void assertNominal(int[] covered) {
    System.out.println(
        "90% intervals held " + Arrays.toString(covered) + " of " + WORLDS + " effects");
    for (int count : covered) {
      assertThat((double) count / WORLDS)
          .isCloseTo(0.9, within(3.5 * Math.sqrt(0.9 * 0.1 / WORLDS)));
    }
  }

  @Test
  void theEffectsOnDurationsLieInTheirIntervalsAtTheNominalRate() {
    List<Distribution> errors =
        List.of(new Lognormal(0, 0.6), new Weibull(1.5, 1), new Gamma(3, 1));
    int[] covered = new int[2];
    for (int world = 0; world < WORLDS; world++) {
      RandomStream random = RandomStream.of(1, world);
      double power = random.normal(0, 0.6);
      double factor = Math.exp(random.normal(0, 0.6));
      DurationRegression fit =
          DurationRegression.fit(
              SIZE_AND_KIND, durations(250, power, factor, errors.get(world % 3), random), false);
      covered[0] +=
          effect(() -> fit.draw(random).effects(), 0).covers(Math.pow(2, power), 0.9) ? 1 : 0;
      covered[1] += effect(() -> fit.draw(random).effects(), 1).covers(factor, 0.9) ? 1 : 0;
    }
    assertNominal(covered);
  }

  @Test
  void soDoTheOddsRatiosOfChoices() {
    int[] covered = new int[2];
    for (int world = 0; world < WORLDS; world++) {
      RandomStream random = RandomStream.of(2, world);
      double slope = random.normal(0, 0.8);
      double step = random.normal(0, 1);
      List<ChoiceRegression.Case> cases =
          Stream.generate(() -> covariates(random))
              .map(
                  x ->
                      new ChoiceRegression.Case(
                          random.uniform()
                                  < 1 / (1 + Math.exp(-1.2 - slope * Math.log(x[0]) - step * x[1]))
                              ? 0
                              : 1,
                          x))
              .limit(600)
              .toList();
      ChoiceRegression fit =
          new ChoiceRegression(SIZE_AND_KIND, cases, new double[] {0.5, 0.5}, false);
      int sign = fit.contrasts().get(0).choice() == 0 ? 1 : -1;
      covered[0] +=
          effect(() -> fit.draw(random).effects(), 0).covers(Math.pow(2, sign * slope), 0.9)
              ? 1
              : 0;
      covered[1] +=
          effect(() -> fit.draw(random).effects(), 1).covers(Math.exp(sign * step), 0.9) ? 1 : 0;
    }
    assertNominal(covered);
  }

  @Test
  void uselessAttributesAreSeldomBelievedIn() {
    Tally chances = new Tally();
    for (int world = 0; world < 40; world++) {
      chances.add(
          DurationRegression.fit(
                  SIZE_AND_KIND,
                  durations(1000, 0, 1, new Gamma(3, 1), RandomStream.of(3, world)),
                  true)
              .chanceOfEffect());
    }

    assertThat(chances.mean() + 3 * chances.standardError()).isLessThan(0.2);
  }

  @Test
  void anEffectThatHasChangedIsReportedAsItIsNow() {
    RandomStream random = RandomStream.of(4);
    List<DurationRegression.Case> cases =
        new ArrayList<>(durations(2000, 0.5, 1, new Lognormal(0, 0.3), random));
    cases.addAll(durations(800, 0.5, 2, new Lognormal(0, 0.3), random));
    DurationRegression fit = DurationRegression.fit(SIZE_AND_KIND, cases, true);
    assertThat(Math.log(fit.draw(null).effects().get(1)))
        .isCloseTo(Math.log(2), within(4 * 0.3 / Math.sqrt(640 * 0.3 * 0.7)));
  }

  @Test
  void effectsThatAreSteadyAreNotTakenForDrift() {
    int misled = 0;
    for (int world = 0; world < 100; world++) {
      RandomStream random = RandomStream.of(5, world);
      List<DurationRegression.Case> cases = durations(3000, 0.2, 1.4, new Gamma(4, 1), random);
      DurationRegression drifting = DurationRegression.fit(SIZE_AND_KIND, cases, true);
      DurationRegression steady = DurationRegression.fit(SIZE_AND_KIND, cases, false);
      Draws known = effect(() -> steady.draw(random).effects(), 1);
      misled +=
          Math.abs(effect(() -> drifting.draw(random).effects(), 1).quantile(0.5) - known.mean())
                  > known.sd()
              ? 1
              : 0;
    }
    assertThat(misled).isLessThanOrEqualTo(5);
  }
}
