package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.duration.GapLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.ArrivalLearner;
import dev.gemel.inference.internal.learn.RateLearner;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Exponential values with a mean of about a minute, as the gaps of a stream or as durations. */
@Tag("long")
class DriftTest {
  private static final int WORLDS = Math.max(40, 10 * Integer.getInteger("gemel.effort", 1));
  private static final int LENGTH = 1200;
  private static final int STEP_AT = 800;

  enum Kind {
    ARRIVALS,
    DURATIONS
  }

  enum Scenario {
    STEADY,
    RAMP,
    STEP;

    double mean(int index) {
      return switch (this) {
        case STEADY -> 60;
        case RAMP -> 60 * (1 + 0.6 * index / LENGTH);
        case STEP -> index < STEP_AT ? 60 : 84;
      };
    }

    /** It is told how the mean moves, which a learner has to find out. */
    GridFilter reference() {
      return new GridFilter(70, this == RAMP ? 0.008 : 0, this == STEP ? 1.0 / LENGTH : 0);
    }
  }

  private static final class World {
    final RandomStream random;
    final ArrivalLearner learner;
    double now = START;

    World(Kind kind, long seed) {
      random = RandomStream.of(seed);
      learner =
          kind == Kind.ARRIVALS
              ? new RateLearner(UTC, RateLearner.Gaps.EXPONENTIAL, null, seed)
              : new GapLearner(
                  new DurationLearner(List.of(LearnedFamily.EXPONENTIAL), true, null, UTC, seed),
                  null);
      learner.begin(now);
    }

    double next(double mean) {
      double value = mean * random.exponential();
      learner.arrive(now += value, 1e-6);
      return value;
    }

    World through(Scenario scenario, int length) {
      IntStream.range(0, length).forEach(i -> next(scenario.mean(i)));
      return this;
    }

    Draws draws() {
      Function<RandomStream, TimeScaledDurations> sampler =
          learner.posterior(now).sampler(new Horizon(now, 0, UTC));
      RandomStream own = RandomStream.of(1);
      return new Draws(
          DoubleStream.generate(() -> sampler.apply(own).meanAtStart()).limit(200).toArray());
    }
  }

  /** The expected log density of the next value, by the midpoint rule over its quantiles. */
  private static double logScore(Draws means, double truth) {
    double[] drawn = means.values();
    return IntStream.range(0, 100)
        .mapToDouble(i -> -truth * Math.log((i + 0.5) / 100))
        .map(
            value ->
                Math.log(
                    Arrays.stream(drawn)
                        .map(mean -> Math.exp(-value / mean) / mean)
                        .average()
                        .orElseThrow()))
        .average()
        .orElseThrow();
  }

  private static double[] overWorlds(String what, Kind kind, ToDoubleFunction<World> figure) {
    double[] figures =
        IntStream.range(0, WORLDS)
            .parallel()
            .mapToDouble(seed -> figure.applyAsDouble(new World(kind, seed)))
            .toArray();
    if (Integer.getInteger("gemel.effort") != null) {
      Tally tally = Tally.of(figures);
      System.out.printf(
          "%s, %s: mean %.4f, standard error %.4f, median %.4f%n",
          kind, what, tally.mean(), tally.standardError(), new Draws(figures).quantile(0.5));
    }
    return figures;
  }

  /** A fit that stood still would lose about 0.02 on the ramp and on the step. */
  @ParameterizedTest
  @CsvSource({
    "ARRIVALS,STEADY",
    "ARRIVALS,RAMP",
    "ARRIVALS,STEP",
    "DURATIONS,STEADY",
    "DURATIONS,RAMP",
    "DURATIONS,STEP"
  })
  void theLogScoreIsCloseToThatOfAGridFilter(Kind kind, Scenario scenario) {
    double[] losses =
        overWorlds(
            scenario + " log score behind the grid",
            kind,
            world -> {
              GridFilter grid = scenario.reference();
              Tally loss = new Tally();
              for (int i = 0; i < LENGTH; i++) {
                if (i >= 100 && i % 25 == 0) {
                  loss.add(
                      logScore(grid.draws(), scenario.mean(i))
                          - logScore(world.draws(), scenario.mean(i)));
                }
                grid.observe(world.next(scenario.mean(i)));
              }
              return loss.mean();
            });
    assertThat(Tally.of(losses).mean()).isLessThan(0.005);
  }

  @ParameterizedTest
  @EnumSource
  void whenNothingMovesItIsAboutAsTightAsAStaticFit(Kind kind) {
    double[] widths =
        overWorlds(
            "width over that of a static fit",
            kind,
            world -> width(world.through(Scenario.STEADY, LENGTH).draws()));
    overWorlds(
        "the same for a grid that expects a step",
        kind,
        world -> {
          GridFilter grid = Scenario.STEP.reference();
          IntStream.range(0, LENGTH).forEach(i -> grid.observe(world.next(60)));
          return width(grid.draws());
        });
    assertThat(new Draws(widths).quantile(0.5)).isBetween(0.9, 1.5);
  }

  @ParameterizedTest
  @EnumSource
  void aStepIsFollowedWithin100Observations(Kind kind) {
    double[] followed =
        overWorlds(
            "share of a step followed after 100",
            kind,
            world -> (world.through(Scenario.STEP, STEP_AT + 100).draws().quantile(0.5) - 60) / 24);
    double[] exact =
        overWorlds(
            "the same for the grid",
            kind,
            world -> {
              GridFilter grid = Scenario.STEP.reference();
              IntStream.range(0, STEP_AT + 100)
                  .forEach(i -> grid.observe(world.next(Scenario.STEP.mean(i))));
              return (grid.draws().quantile(0.5) - 60) / 24;
            });
    // A step of 40% is 3.4 standard errors of 100 such values, so the grid too is still in doubt.
    Tally behind =
        Tally.of(IntStream.range(0, WORLDS).mapToDouble(i -> exact[i] - followed[i]).toArray());
    assertThat(Tally.of(followed).mean()).isGreaterThan(0.5);
    assertThat(behind.mean()).isLessThan(0.1 + 3 * behind.standardError());
  }

  @ParameterizedTest
  @EnumSource
  void anOutlierIsIgnored(Kind kind) {
    double[] shifts =
        overWorlds(
            "shift by an outlier",
            kind,
            world -> {
              double before = world.through(Scenario.STEADY, 600).draws().quantile(0.5);
              world.now += 30_000;
              return world.through(Scenario.STEADY, 20).draws().quantile(0.5) / before - 1;
            });
    assertThat(Tally.of(shifts).mean()).isCloseTo(0, within(1 / Math.sqrt(600)));
  }

  @ParameterizedTest
  @EnumSource
  void aStepIsReportedWithItsTimeAndSize(Kind kind) {
    List<double[]> found = Collections.synchronizedList(new ArrayList<>());
    double[] reported =
        overWorlds(
            "share of steps reported within 600",
            kind,
            world -> {
              double stepped = world.through(Scenario.STEADY, STEP_AT).now;
              IntStream.range(0, 600).forEach(i -> world.next(84));
              world
                  .learner
                  .changes()
                  .forEach(
                      change ->
                          found.add(
                              new double[] {
                                Math.abs(change.time() - stepped) / 84,
                                (change.found() - stepped) / 84,
                                change.factor()
                              }));
              return world.learner.changes().size();
            });
    List<Draws> figures =
        IntStream.range(0, 3)
            .mapToObj(j -> new Draws(found.stream().mapToDouble(each -> each[j]).toArray()))
            .toList();
    if (Integer.getInteger("gemel.effort") != null) {
      System.out.printf(
          "%s, medians: placed %.0f off, found after %.0f, factor %.2f%n",
          kind,
          figures.get(0).quantile(0.5),
          figures.get(1).quantile(0.5),
          figures.get(2).quantile(0.5));
    }
    assertThat(Tally.of(reported).mean()).isBetween(0.7, 1.2);
    assertThat(figures.get(0).quantile(0.5)).isLessThan(60);
    assertThat(figures.get(2).quantile(0.5)).isCloseTo(1.4, within(0.15));
  }

  @ParameterizedTest
  @EnumSource
  void aSteadyInputSeldomRaisesAnAlarm(Kind kind) {
    double[] alarms =
        overWorlds(
            "false alarms in 10,000 observations",
            kind,
            world -> world.through(Scenario.STEADY, 10_000).learner.changes().size());
    assertThat(Tally.of(alarms).mean()).isLessThan(0.2);
  }

  @Test
  void aDailyPatternIsNoChangeOnceItIsKnown() {
    double[] alarms =
        overWorlds(
            "false alarms in the second week of a daily pattern",
            Kind.ARRIVALS,
            world -> {
              while (world.now < START + 14 * DAY) {
                world.next(world.now % DAY < DAY / 2 ? 240 : 80);
              }
              return (double)
                  world.learner.changes().stream()
                      .filter(change -> change.found() > START + 7 * DAY)
                      .count();
            });
    assertThat(Tally.of(alarms).mean()).isLessThan(0.2);
  }

  private static double width(Draws draws) {
    return Math.log(draws.quantile(0.95) / draws.quantile(0.05)) / (3.29 / Math.sqrt(LENGTH));
  }
}
