package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.Worlds.assertNear;
import static dev.gemel.inference.Worlds.draws;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A tolerance is 4.5 standard errors of the count that the answer can rest on. */
class RateLearnerTest {
  private final RandomStream random = RandomStream.of(1);
  private final RateLearner learner = new RateLearner(UTC, RateLearner.Gaps.UNKNOWN, null, 1);
  private double now = START;

  @BeforeEach
  void begin() {
    learner.begin(START);
  }

  /** Poisson arrivals, at a rate per hour that is constant within each minute. */
  private void feed(ArrivalLearner into, double seconds, DoubleUnaryOperator perHour) {
    for (double end = now + seconds; now < end; now += 60) {
      double gap = HOUR / perHour.applyAsDouble(now - START);
      for (double t = gap * random.exponential(); t < 60; t += gap * random.exponential()) {
        into.arrive(now + t, 1e-6);
      }
    }
  }

  private Draws perHour(ArrivalLearner of, double ahead) {
    return draws(of.posterior(now), now + ahead, drawn -> HOUR / drawn.meanAtStart());
  }

  private static double shop(double time) {
    boolean open = time % (7 * DAY) < 5 * DAY && time % DAY >= 9 * HOUR && time % DAY < 17 * HOUR;
    return !open ? 0 : time % DAY < 13 * HOUR ? 120 : 60;
  }

  @Test
  void aSteadyStreamGivesAboutTheStaticPosterior() {
    // A run of chance can pass for a step for a while, so the typical day is what must be tight.
    double[] widths = new double[20];
    for (int day = 1; day <= widths.length; day++) {
      feed(learner, DAY, time -> 60);
      Draws rate = perHour(learner, 0);
      widths[day - 1] =
          (rate.quantile(0.95) - rate.quantile(0.05)) / (3.29 * 60 / Math.sqrt(60 * 24 * day));
    }
    assertThat(new Draws(widths).quantile(0.5)).isBetween(0.9, 1.5);
    assertNear(perHour(learner, 0), 60, 4.5 / Math.sqrt(60 * 24 * 20));
    assertThat(learner.posterior(now).family()).isEqualTo("exponential");
  }

  @Test
  void learnsOpeningHoursAndWeekends() {
    feed(learner, 21 * DAY + 8 * HOUR, RateLearnerTest::shop);
    assertThat(perHour(learner, 0).quantile(0.95)).isLessThan(3);
    assertNear(perHour(learner, 2 * HOUR), 120, 4.5 / Math.sqrt(15 * 60));
    assertNear(perHour(learner, 7 * HOUR), 60, 4.5 / Math.sqrt(15 * 30));
    assertThat(perHour(learner, 5 * DAY + 2 * HOUR).quantile(0.95)).as("Saturday").isLessThan(3);
  }

  @Test
  void aBusyMorningRaisesTheAfternoon() {
    double[] factors =
        DoubleStream.generate(() -> Math.exp(0.3 * random.normal())).limit(30).toArray();
    factors[29] = 1.7;
    feed(learner, 29 * DAY + 12 * HOUR, time -> factors[(int) (time / DAY)] * shop(time));
    assertNear(perHour(learner, 3 * HOUR), 1.7 * 60, 4.5 / Math.sqrt(400));
  }

  @Test
  void followsADayThatBreaksThePattern() {
    feed(learner, 19 * DAY + 9 * HOUR, RateLearnerTest::shop);
    feed(learner, 2 * HOUR, time -> 100);
    assertNear(perHour(learner, 0), 100, 4.5 / Math.sqrt(100));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.6, 1.4, 10})
  void followsALastingStep(double factor) {
    feed(learner, 7 * DAY + 3 * HOUR, time -> 60);
    double hour = HOUR / Math.min(1, factor);
    feed(learner, 4 * hour, time -> 60 * factor);
    Tally medians = new Tally();
    for (int i = 0; i < 8; i++) {
      feed(learner, hour / 2, time -> 60 * factor);
      medians.add(perHour(learner, 0).quantile(0.5));
    }
    assertThat(medians.mean()).isCloseTo(60 * factor, withinPercentage(450 / Math.sqrt(360)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 15})
  void twoDaysWithoutAFeedAreNotTwoDaysWithoutCustomers(int daysBefore) {
    feed(learner, daysBefore * DAY + 5 * HOUR, time -> 60);
    now += 2 * DAY;
    feed(learner, 600, time -> 60);
    assertThat(learner.silences()).isEqualTo(1);
    assertNear(perHour(learner, 0), 60, 4.5 / Math.sqrt(60 * 24));
  }

  @Test
  void aSilenceThatGoesOnIsEvidence() {
    feed(learner, 6 * HOUR, time -> 60);
    now += HOUR;
    assertThat(perHour(learner, 0).quantile(0.5)).isLessThan(15);
  }

  @Test
  void regularArrivalsAreNotPoisson() {
    for (int i = 0; i < 300; i++) {
      learner.arrive(now += new Gamma(32, 60).sample(random), 1e-6);
    }
    Draws gaps = draws(learner.posterior(now), now, drawn -> drawn.base().sample(random));
    assertThat(learner.posterior(now).family()).isEqualTo("gamma");
    assertThat(gaps.sd())
        .isCloseTo(1 / Math.sqrt(32), withinPercentage(100 * 4.5 / Math.sqrt(300)));
  }

  @Test
  void aConstantRateHasItsGammaPosteriorWhateverTheOutages() {
    ConstantRateLearner constant = new ConstantRateLearner(null);
    constant.begin(now);
    for (int i = 0; i < 41; i++) {
      constant.arrive(now += i == 20 ? 2 * DAY : 60, 1);
    }
    now += 600;
    Draws rate = perHour(constant, 0);
    double sd = Math.sqrt(40.5) / 3000 * HOUR;
    assertThat(rate.mean()).isCloseTo(40.5 / 3000 * HOUR, within(4.5 * sd / Math.sqrt(2000)));
    assertThat(rate.sd()).isCloseTo(sd, within(4.5 * sd / Math.sqrt(4000)));
  }

  @Test
  void theFirstWeekendDoesNotEmptyMonday() {
    feed(learner, 7 * DAY + 8 * HOUR, RateLearnerTest::shop);
    assertNear(perHour(learner, 2 * HOUR), 120, 4.5 / Math.sqrt(5 * 60));
  }

  @Test
  void aSparseStreamIsNotTakenForAVolatileOne() {
    for (int i = 0; i < 40; i++) {
      learner.arrive(now += 5 * DAY * random.exponential(), 1);
    }
    assertNear(perHour(learner, 10 * DAY), 1 / 120.0, 4.5 / Math.sqrt(40));
    assertThat(perHour(learner, 10 * DAY).mean()).isLessThan(2 / 120.0);
  }

  @Test
  void aStrayEarlyEventDoesNotDiluteAConstantRate() {
    ConstantRateLearner constant = new ConstantRateLearner(null);
    constant.begin(now - 11 * DAY);
    feed(constant, 10 * HOUR, time -> 60);
    assertNear(perHour(constant, 0), 60, 4.5 / Math.sqrt(600));
  }
}
