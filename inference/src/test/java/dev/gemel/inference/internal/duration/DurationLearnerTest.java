package dev.gemel.inference.internal.duration;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.Worlds.assertNear;
import static dev.gemel.inference.Worlds.draws;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.LognormalMixture;
import dev.gemel.des.distribution.Mixture;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.score.Draws;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Unless stated, a tolerance is 4.5 standard errors of a mean of the observations that count. */
class DurationLearnerTest {
  private static final List<LearnedFamily> ALL = List.of(LearnedFamily.values());
  private static final DurationLearner.Ongoing NONE = DurationLearner.Ongoing.of();

  private final RandomStream random = RandomStream.of(1);

  private record Call(double start, double end) {}

  private final PriorityQueue<Call> calls =
      new PriorityQueue<>(Comparator.comparingDouble(Call::end));
  private final DurationLearner.Ongoing open =
      new DurationLearner.Ongoing() {
        @Override
        public int count() {
          return calls.size();
        }

        @Override
        public double[] starts() {
          return calls.stream().mapToDouble(Call::start).toArray();
        }
      };
  private double now = START;

  private static DurationLearner learner(List<LearnedFamily> families, boolean drifts) {
    return new DurationLearner(families, drifts, null, UTC, 1);
  }

  /** Feeds durations one after the other, as a single busy server gives them. */
  private void feed(DurationLearner learner, int count, DoubleSupplier length, double resolution) {
    for (int i = 0; i < count; i++) {
      double start = now;
      now += length.getAsDouble();
      learner.ended(
          Math.floor(start / resolution) * resolution,
          Math.floor(now / resolution) * resolution,
          resolution);
      learner.settle(now, NONE);
    }
  }

  private void feed(DurationLearner learner, int count, Distribution truth) {
    feed(learner, count, () -> truth.sample(random), 1e-6);
  }

  /** The range of the middle 68% of the durations that it predicts. */
  private double spread(DurationLearner learner) {
    Draws durations =
        draws(
            learner.posterior(now, open),
            now,
            drawn -> drawn.base().sample(random) / drawn.speed()[0]);
    return durations.quantile(0.84) - durations.quantile(0.16);
  }

  private Draws mean(DurationLearner learner) {
    return draws(learner.posterior(now, open), now, TimeScaledDurations::meanAtStart);
  }

  @Test
  void anExponentialMatchesItsConjugatePosteriorUnderCensoring() {
    DurationLearner learner = learner(List.of(LearnedFamily.EXPONENTIAL), false);
    double total = 0;
    int ended = 0;
    for (int i = 0; i < 300; i++) {
      double patience = 100 * random.exponential();
      double wait = 40 * random.exponential();
      total += Math.min(patience, wait);
      if (patience < wait) {
        ended++;
        learner.ended(now, now += patience, 1e-6);
      } else {
        learner.outlasted(now, now += wait);
      }
      learner.settle(now, NONE);
    }
    Draws rate =
        draws(
            learner.posterior(now, DurationLearner.Ongoing.of(now - 300, now - 200)),
            now,
            drawn -> 1 / drawn.meanAtStart());
    // The rate is Gamma(ended, total time at risk); 256 particles or more are effective.
    double sd = Math.sqrt(ended) / (total + 500);
    assertThat(rate.mean()).isCloseTo(ended / (total + 500), within(4.5 * sd / Math.sqrt(256)));
    assertThat(rate.sd()).isCloseTo(sd, within(4.5 * sd / Math.sqrt(2 * 256)));
  }

  static Stream<Arguments> families() {
    return Stream.of(
        Arguments.of("exponential", new Exponential(100), 1.0),
        Arguments.of("gamma", new Gamma(4, 100), 0.5),
        Arguments.of("weibull", Weibull.withMean(3, 100), 0.37),
        Arguments.of("lognormal", Lognormal.withMean(100, 90), 0.9),
        Arguments.of(
            "mixture",
            new LognormalMixture(
                new double[] {1, 3}, Lognormal.withMean(10, 2), Lognormal.withMean(130, 30)),
            0.6));
  }

  @ParameterizedTest
  @MethodSource("families")
  void findsTheFamilyAndTheMean(String family, Distribution truth, double variation) {
    DurationLearner learner = learner(ALL, true);
    feed(learner, 3000, truth);
    assertThat(learner.posterior(now, NONE).family()).isEqualTo(family);
    assertNear(mean(learner), 100, 4.5 * variation / Math.sqrt(3000));
  }

  @Test
  void theUnitOfTimeDoesNotMatter() {
    double[] sample = DoubleStream.generate(() -> random.gamma(3)).limit(100).toArray();
    double[] means = new double[2];
    for (int i = 0; i < 2; i++) {
      double unit = i == 0 ? 1e-4 : 1e5;
      DurationLearner learner = learner(List.of(LearnedFamily.GAMMA), false);
      for (double value : sample) {
        learner.ended(0, value * unit, 1e-7 * unit);
      }
      means[i] = mean(learner).mean() / unit;
    }
    assertThat(means[0]).isCloseTo(means[1], withinPercentage(0.5));
  }

  @Test
  void roundedValuesAreIntervalsAndZerosCount() {
    DurationLearner learner = learner(List.of(LearnedFamily.EXPONENTIAL), false);
    feed(learner, 2000, () -> 2 * random.exponential(), 1);
    assertThat(learner.posterior(now, NONE).observations()).isEqualTo(2000);
    assertNear(mean(learner), 2, 4.5 / Math.sqrt(2000));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-6})
  void aConstantStaysOne(double resolution) {
    DurationLearner learner = learner(ALL, true);
    feed(learner, 500, () -> 100, resolution);
    Draws durations =
        draws(
            learner.posterior(now, NONE),
            now,
            drawn -> drawn.base().sample(random) / drawn.speed()[0]);
    assertThat(durations.quantile(0.05)).isGreaterThan(98);
    assertThat(durations.quantile(0.95)).isLessThan(102);
  }

  @Test
  void aColdStartIsWide() {
    DurationLearner learner = learner(ALL, true);
    assertThat(mean(learner).quantile(0.95) / mean(learner).quantile(0.05)).isGreaterThan(100);
    feed(learner, 1, () -> 50, 1);
    assertThat(mean(learner).quantile(0.05)).isLessThan(40);
    assertThat(mean(learner).quantile(0.95)).isGreaterThan(150);
  }

  @Test
  void thePriorOfTheMeanHoldsUntilThereAreData() {
    DurationLearner learner = new DurationLearner(ALL, true, new MeanPrior(60, 6), UTC, 1);
    assertThat(mean(learner).mean()).isCloseTo(60, within(4.5 * 6 / Math.sqrt(200)));
    assertThat(mean(learner).sd()).isCloseTo(6, within(4.5 * 6 / Math.sqrt(400)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 8, 1000})
  void oneOutlierIsLeftOutWhereverItComes(int before) {
    DurationLearner learner = learner(ALL, true);
    Distribution truth = Lognormal.withMean(100, 50);
    feed(learner, before, truth);
    learner.ended(now - 1e9, now, 1e-6);
    feed(learner, 1010 - before, truth);
    assertThat(learner.outliers()).isEqualTo(1);
    assertNear(mean(learner), 100, 4.5 * 0.5 / Math.sqrt(1000));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.7, 1.4, 200})
  void aLastingStepIsFollowedAfterTenThousandSteadyValues(double factor) {
    DurationLearner learner = learner(ALL, true);
    feed(learner, 10_000, new Gamma(4, 20));
    assertThat(mean(learner).quantile(0.95) - mean(learner).quantile(0.05))
        .as("tight while nothing moves")
        .isLessThan(1.5);
    feed(learner, 300, new Gamma(4, 20 * factor));
    assertNear(mean(learner), 20 * factor, 4.5 * 0.5 / Math.sqrt(300));
  }

  @Test
  void aChangeOfShapeIsFollowed() {
    DurationLearner learner = learner(ALL, true);
    feed(learner, 5000, new Exponential(30));
    feed(learner, 500, new Gamma(25, 30));
    assertThat(spread(learner)).isCloseTo(12, within(3.0));
  }

  /** Feeds the durations of a desk with two calls a second, hundreds of which go on at once. */
  private void feedBusy(DurationLearner learner, int count, Distribution truth) {
    for (int i = 0; i < count; i++) {
      now += 0.5 * random.exponential();
      while (!calls.isEmpty() && calls.element().end() <= now) {
        Call call = calls.remove();
        learner.ended(call.start(), call.end(), 1e-6);
        learner.settle(call.end(), open);
      }
      calls.add(new Call(now, now + truth.sample(random)));
    }
  }

  /** The mean of the durations as the learner keeps them, rescaled to unit speed. */
  private static double keptMean(DurationLearner learner) {
    DurationHistogram histogram = new DurationHistogram();
    histogram.restore(learner.save().part("histogram"));
    return histogram.sum(CensoredDuration::value) / histogram.count();
  }

  @Test
  void theScaleOfTheHistogramDoesNotCreep() {
    DurationLearner learner = learner(List.of(LearnedFamily.GAMMA), true);
    feedBusy(learner, 50_000, new Gamma(2, 180));
    double first = keptMean(learner);
    feedBusy(learner, 2_000_000, new Gamma(2, 180));
    assertThat(keptMean(learner) / first).isCloseTo(1, within(4.5 * Math.sqrt(2 * 0.5 / 20_000)));
  }

  @Test
  void aBusyStreamThatHasSettledStillShowsAStepAndANewShapeWithinHalfAnHour() {
    DurationLearner learner = learner(ALL, true);
    feedBusy(learner, 60_000, new Gamma(2, 180));
    feedBusy(learner, 3600, new Gamma(2, 120));
    assertThat(mean(learner).mean()).isCloseTo(120, within(4.5 * 120 * Math.sqrt(0.5 / 1000)));
    feedBusy(learner, 3600, new Gamma(25, 120));
    // This range was 150, and from 500 durations it has a standard error of about 2.
    assertThat(spread(learner)).isCloseTo(48, within(9.0));
  }

  @Test
  void learnsThatMorningsAreSlow() {
    DurationLearner learner = learner(ALL, true);
    while (now < START + 10 * DAY - 120) {
      feed(learner, 1, new Gamma(4, now % DAY < 6 * HOUR ? 150 : 100));
    }
    assertNear(
        draws(
            learner.posterior(now, NONE),
            START + 10 * DAY + HOUR,
            TimeScaledDurations::meanAtStart),
        150,
        4.5 * 0.5 / Math.sqrt(480));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void durationsFarBelowATickKeepTheirMean(boolean drifts) {
    DurationLearner learner = learner(ALL, drifts);
    feed(learner, 3000, () -> 10 * random.exponential(), 60);
    // One duration in six crosses a tick, and the last thousand or more are remembered.
    assertNear(mean(learner), 10, 4.5 / Math.sqrt(1000 / 6.0));
  }

  @Test
  void aWholeQueueThatWaitsUnusuallyLongIsEvidence() {
    DurationLearner learner = learner(ALL, true);
    for (int i = 0; i < 100; i++) {
      learner.outlasted(now, now += 2);
      learner.settle(now, NONE);
    }
    now += 1800;
    double[] starts = IntStream.range(0, 40).mapToDouble(i -> now - 600 - 30 * i).toArray();
    Draws givingUp =
        draws(
            learner.posterior(now, DurationLearner.Ongoing.of(starts)),
            now,
            drawn -> drawn.base().cdf(1200));
    assertThat(givingUp.quantile(0.95)).isLessThan(0.15);
  }

  @Test
  void nearlyConstantDurationsWithAFewLongOnesStayFinite() {
    DurationLearner learner = learner(ALL, true);
    feed(learner, 100, new Constant(60));
    feed(learner, 600, new Mixture(new double[] {6, 1}, new Constant(60), new Uniform(60, 400)));
    assertThat(mean(learner).quantile(0.5)).isBetween(55.0, 140.0);
  }
}
