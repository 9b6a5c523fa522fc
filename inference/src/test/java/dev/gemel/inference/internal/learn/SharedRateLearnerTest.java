package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.Worlds.assertNear;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/** A tolerance is 4.5 standard errors of the count that the answer can rest on. */
class SharedRateLearnerTest {
  private final RandomStream random = RandomStream.of(1);
  private final RateLearner whole = new RateLearner(UTC, RateLearner.Gaps.UNKNOWN, null, 1);
  private SharedRateLearner split;
  private double now = START;

  private void begin(int classes) {
    Map<String, SharedRateLearner.Member> members = new LinkedHashMap<>();
    IntStream.range(0, classes)
        .forEach(
            i ->
                members.put(
                    "c" + i, new SharedRateLearner.Member(RateLearner.Gaps.UNKNOWN, time -> 1)));
    split = new SharedRateLearner(UTC, members, 1);
    split.begin(START);
    whole.begin(START);
  }

  /** The function gives each class's arrivals an hour, by the time since the start. */
  private void feed(double seconds, DoubleFunction<double[]> perHour) {
    for (double end = now + seconds; now < end; now += 60) {
      double[] rates = perHour.apply(now - START);
      double gap = HOUR / Arrays.stream(rates).sum();
      for (double t = gap * random.exponential(); t < 60; t += gap * random.exponential()) {
        split.arrive("c" + random.pick(RandomStream.cumulative(rates)), now + t, 1e-6);
        whole.arrive(now + t, 1e-6);
      }
    }
  }

  private Draws perHour(Posterior<TimeScaledDurations> of, double ahead) {
    Function<RandomStream, TimeScaledDurations> sampler =
        of.sampler(new Horizon(now + ahead, HOUR, UTC));
    return new Draws(
        IntStream.range(0, 2000)
            .mapToDouble(i -> HOUR / sampler.apply(RandomStream.of(i)).meanAtStart())
            .toArray());
  }

  @Test
  void splittingAStreamDoesNotNarrowItsTotal() {
    begin(8);
    double[] days =
        DoubleStream.generate(() -> Math.exp(0.3 * random.normal())).limit(20).toArray();
    feed(
        20 * DAY,
        time -> DoubleStream.generate(() -> 10 * days[(int) (time / DAY)]).limit(8).toArray());
    Draws total =
        new Draws(
            split.posteriors(now).values().stream()
                .map(each -> perHour(each, 12 * HOUR).values())
                .reduce(MathArrays::ebeAdd)
                .orElseThrow());
    Draws unsplit = perHour(whole.posterior(now), 12 * HOUR);
    // The quantiles of 2,000 such draws have a standard error of 1.5%, and there are two sets.
    for (double share : new double[] {0.1, 0.5, 0.9}) {
      assertThat(total.quantile(share))
          .isCloseTo(unsplit.quantile(share), withinPercentage(4.5 * 2.1));
    }
    assertThat(total.quantile(0.9) / total.quantile(0.1)).isGreaterThan(Math.exp(2.56 * 0.3 / 2));
  }

  @Test
  void aRareClassHasThePatternOfTheOthers() {
    begin(2);
    feed(
        6 * DAY, time -> time % DAY < 12 * HOUR ? new double[] {40, 0.2} : new double[] {160, 0.8});
    Posterior<TimeScaledDurations> rare = split.posteriors(now).get("c1");
    double rise = perHour(rare, 18 * HOUR).quantile(0.5) / perHour(rare, 6 * HOUR).quantile(0.5);
    assertThat(rise).isCloseTo(4, withinPercentage(450 / Math.sqrt(6 * 6 * 40)));
  }

  @Test
  void aClassWithOtherHoursGetsItsOwn() {
    begin(2);
    feed(
        10 * DAY, time -> time % DAY < 12 * HOUR ? new double[] {100, 20} : new double[] {20, 100});
    Posterior<TimeScaledDurations> first = split.posteriors(now).get("c0");
    assertNear(perHour(first, 6 * HOUR), 100, 4.5 / Math.sqrt(10 * 100));
    assertNear(perHour(first, 18 * HOUR), 20, 4.5 / Math.sqrt(10 * 20));
  }

  @Test
  void aStepIsReportedForItsOwnClassAlone() {
    begin(2);
    feed(3 * DAY + 6 * HOUR, time -> new double[] {time < 3 * DAY ? 60 : 120, 60});
    assertThat(split.changes("c1")).isEmpty();
    assertThat(split.changes("c0")).hasSize(1);
    assertThat(split.changes("c0").get(0).factor())
        .isCloseTo(0.5, withinPercentage(450 / Math.sqrt(200)));
    Map<String, Posterior<TimeScaledDurations>> rates = split.posteriors(now);
    assertNear(perHour(rates.get("c0"), 0), 120, 4.5 / Math.sqrt(240));
    assertNear(perHour(rates.get("c1"), 0), 60, 4.5 / Math.sqrt(120));
  }
}
