package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.internal.drift.Hyperparameter.BURSTS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SPELL_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.STEPS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.SURGES_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.TREND_SD_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.WALK_SD_PER_ROOT_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.WEEKDAY_SD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Simulation-based calibration (Talts and others, 2018). Worlds are simulated from the equations of
 * docs/methods.md, and the truth's rank among posterior draws must be uniform, at the 0.1% level.
 */
@Tag("long")
class LevelCalibrationTest {
  private static final int WORLDS = 250 * Integer.getInteger("gemel.effort", 1);
  private static final int DRAWS = 9;
  private static final int COUNTS = 40;
  private static final double GAP = 1800;
  private static final double SPAN = 180;
  private static final double DAYS = GAP / 86_400;
  private static final double EXPOSURE = 30;
  private static final double PRIOR_VARIANCE = 0.25;

  /** One day's counts of a level without a pattern. */
  private static final class World {
    final RandomStream random;
    final Dynamics dynamics;
    final List<PoissonCount> counts = new ArrayList<>();
    double logLevel;

    World(int seed) {
      random = RandomStream.of(seed, 7);
      dynamics = Dynamics.fromPrior(random);
      double walk = Math.sqrt(PRIOR_VARIANCE) * random.normal();
      double trend = normal(TREND_SD_PER_DAY);
      double daily = normal(DAY_SD) - dynamics.variance(DAY_SD) / 2 + normal(WEEKDAY_SD);
      Reverting spell = new Reverting(SPELL_SD, dynamics.get(Hyperparameter.SPELL_TIMESCALE));
      Reverting slow = new Reverting(SLOW_SD, dynamics.get(SLOW_TIMESCALE));
      Reverting fast = new Reverting(FAST_SD, dynamics.get(FAST_TIMESCALE));
      double surges = dynamics.get(SURGES_PER_DAY);
      for (int i = 0; i < COUNTS; i++) {
        walk += trend * DAYS + normal(WALK_SD_PER_ROOT_DAY) * Math.sqrt(DAYS);
        walk +=
            shock(dynamics.get(STEPS_PER_DAY), 0.25, 1)
                + shock(dynamics.get(STEPS_PER_DAY) / 50, 4, 1);
        logLevel =
            walk
                + daily
                + spell.next(0)
                + slow.next(
                    shock(surges, 0.125, slow.loading) + shock(surges / 10, 2, slow.loading))
                + fast.next(shock(dynamics.get(BURSTS_PER_DAY), 1, fast.loading));
        counts.add(
            new PoissonCount(
                PoissonSampler.of(random.source(), EXPOSURE * Math.exp(logLevel)).sample(),
                EXPOSURE));
      }
    }

    private double normal(Hyperparameter sd) {
      return dynamics.get(sd) * random.normal();
    }

    private double shock(double perDay, double variance, double loading) {
      return random.uniform() < perDay * DAYS
          ? random.normal(-variance * loading / 2, Math.sqrt(variance))
          : 0;
    }

    /** An Ornstein-Uhlenbeck process, as its average over the span of a count shows it. */
    private final class Reverting {
      final Hyperparameter sd;
      final double decay;
      final double loading;
      double value;

      Reverting(Hyperparameter sd, double timescale) {
        this.sd = sd;
        decay = Math.exp(-GAP / timescale);
        double x = SPAN / timescale;
        double variance = Math.max(0.1, dynamics.variance(sd));
        loading =
            Math.sqrt(
                Math.log1p(2 * (x + Math.expm1(-x)) / (x * x) * Math.expm1(variance)) / variance);
        value = normal(sd);
      }

      double next(double shocks) {
        value = decay * value + Math.sqrt(1 - decay * decay) * normal(sd) + shocks;
        return loading * value - loading * loading * dynamics.variance(sd) / 2;
      }
    }

    /** Ties are broken at random. */
    int rank(double truth, DoubleStream draws) {
      double[] values = draws.toArray();
      return (int) DoubleStream.of(values).filter(draw -> draw < truth).count()
          + random.below(1 + (int) DoubleStream.of(values).filter(draw -> draw == truth).count());
    }
  }

  private static double time(int count) {
    return START + GAP * (count + 1);
  }

  private static void assertUniform(String what, ToIntFunction<World> rank) {
    long[] ranks = new long[DRAWS + 1];
    IntStream.range(0, WORLDS).forEach(seed -> ranks[rank.applyAsInt(new World(seed))]++);
    double[] equal = new double[ranks.length];
    Arrays.fill(equal, 1);
    System.out.println("ranks of " + what + ": " + Arrays.toString(ranks));
    assertThat(new ChiSquareTest().chiSquareTest(equal, ranks)).as(what).isGreaterThan(0.001);
  }

  @Test
  void theLevelsRankIsUniform() {
    assertUniform(
        "the level",
        world -> {
          LevelLearner learner =
              new LevelLearner(UTC, START, 0, PRIOR_VARIANCE, world.random.source().nextLong());
          IntStream.range(0, COUNTS)
              .forEach(i -> learner.observe(time(i), SPAN, world.counts.get(i)));
          Function<RandomStream, LevelPath> paths =
              learner.paths(new Horizon(time(COUNTS - 1), 0, UTC), 0, true);
          return world.rank(
              world.logLevel,
              DoubleStream.generate(() -> Math.log(paths.apply(world.random).levels()[0]))
                  .limit(DRAWS));
        });
  }

  @Test
  void theRankOfItsVolatilityIsUniform() {
    ToDoubleFunction<Dynamics> volatility = each -> each.variance(FAST_SD) + each.variance(SLOW_SD);
    List<TimeStep> steps =
        IntStream.range(0, COUNTS)
            .mapToObj(i -> new TimeStep(time(i - 1), time(i), SPAN, WeeklyPattern.NONE, 0))
            .toList();
    assertUniform(
        "the volatility",
        world -> {
          List<LevelHistory.Bin> bins =
              IntStream.range(0, COUNTS)
                  .mapToObj(i -> new LevelHistory.Bin(steps.get(i), world.counts.get(i)))
                  .toList();
          DynamicsSampler sampler =
              LevelFilter.sampler(
                  new LevelPrior(START, 0, PRIOR_VARIANCE), WeeklyPattern.NONE, bins, world.random);
          Dynamics start = sampler.draws(Dynamics.fromPrior(world.random), 1, 200).get(0);
          return world.rank(
              volatility.applyAsDouble(world.dynamics),
              sampler.draws(start, DRAWS, 100).stream().mapToDouble(volatility));
        });
  }

  @Test
  void aCopyAndARestoredLearnerContinueLikeTheOriginal() {
    List<PoissonCount> counts =
        IntStream.range(0, 5).mapToObj(World::new).flatMap(world -> world.counts.stream()).toList();
    LevelLearner original = new LevelLearner(UTC, START, 0, 1, 1);
    IntStream.range(0, 130).forEach(i -> original.observe(time(i), SPAN, counts.get(i)));
    LevelLearner copy = original.copy();
    LevelLearner restored = new LevelLearner(UTC);
    restored.restore(original.save());

    for (LevelLearner learner : List.of(original, copy, restored)) {
      IntStream.range(130, counts.size())
          .forEach(i -> learner.observe(time(i), SPAN, counts.get(i)));
    }
    assertThat(List.of(copy.meanLog(0), restored.meanLog(0))).containsOnly(original.meanLog(0));
  }
}
