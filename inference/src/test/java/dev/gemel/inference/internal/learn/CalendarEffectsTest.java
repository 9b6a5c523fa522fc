package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.Worlds.assertNear;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holidays, seasons and bursts, in counts. */
class CalendarEffectsTest {
  private static final LocalDate FIRST = LocalDate.of(2021, 1, 4);
  private static final double PER_DAY = 2400;

  /** 4.5 standard errors of one day's count. */
  private static final double ERROR = 4.5 / Math.sqrt(PER_DAY);

  private final RandomStream random = RandomStream.of(1);

  private static double seconds(LocalDate date) {
    return DAY * (double) date.toEpochDay();
  }

  private RateLearner learned(
      Set<LocalDate> holidays, LocalDate until, ToDoubleFunction<LocalDate> factor) {
    RateLearner learner =
        new RateLearner(new Slots(ZoneOffset.UTC, holidays), RateLearner.Gaps.UNKNOWN, null, 1);
    learner.begin(seconds(FIRST));
    FIRST
        .datesUntil(until)
        .forEach(
            date ->
                learner.count(
                    seconds(date),
                    seconds(date) + DAY,
                    poisson(PER_DAY * factor.applyAsDouble(date))));
    return learner;
  }

  private int poisson(double mean) {
    return PoissonSampler.of(random.source(), mean).sample();
  }

  /** The rate at noon of a day, over the usual one. */
  private static Draws factor(RateLearner learner, double now, LocalDate day) {
    Function<RandomStream, TimeScaledDurations> sampler =
        learner.posterior(now).sampler(new Horizon(seconds(day) + DAY / 2, HOUR, UTC));
    return new Draws(
        IntStream.range(0, 1000)
            .mapToDouble(i -> DAY / PER_DAY / sampler.apply(RandomStream.of(i)).meanAtStart())
            .toArray());
  }

  @Test
  void aGivenHolidayIsLikeTheEarlierOnesAndLeavesOtherDaysAlone() {
    Set<LocalDate> holidays =
        Set.of(FIRST.plusDays(7), FIRST.plusDays(14), FIRST.plusDays(21), FIRST.plusDays(30));
    LocalDate today = FIRST.plusDays(26);
    RateLearner learner = learned(holidays, today, date -> holidays.contains(date) ? 0.3 : 1);
    assertNear(factor(learner, seconds(today), FIRST.plusDays(28)), 1, ERROR);
    assertNear(factor(learner, seconds(today), FIRST.plusDays(30)), 0.3, ERROR / Math.sqrt(0.3));
    assertThat(learner.changes()).isEmpty();
  }

  @Test
  void aFirstHolidayIsUncertainUntilItsMorningIsIn() {
    LocalDate holiday = FIRST.plusDays(10);
    RateLearner learner = learned(Set.of(holiday), holiday, date -> 1);
    Draws before = factor(learner, seconds(holiday), holiday);
    assertThat(before.covers(0.1, 0.9) && before.covers(1.5, 0.9)).isTrue();

    learner.count(seconds(holiday), seconds(holiday) + DAY / 2, poisson(PER_DAY / 4));
    assertNear(factor(learner, seconds(holiday) + DAY / 2, holiday), 0.5, 2 * ERROR);
    assertNear(factor(learner, seconds(holiday) + DAY / 2, holiday.plusDays(1)), 1, ERROR);
  }

  @Test
  void holidaysAndSeasonsAreNoticedFromEarlierYears() {
    ToDoubleFunction<LocalDate> season =
        date -> Math.exp(0.4 * Math.cos(2 * Math.PI * date.getDayOfYear() / 365));
    Predicate<LocalDate> holiday =
        date ->
            (date.getMonthValue() == 3 && date.getDayOfMonth() == 19)
                || (date.getMonthValue() == 3
                    && date.getDayOfWeek() == DayOfWeek.MONDAY
                    && date.getDayOfMonth() > 24);
    LocalDate today = LocalDate.of(2023, 3, 1);
    RateLearner learner =
        learned(
            Set.of(), today, date -> season.applyAsDouble(date) * (holiday.test(date) ? 0.4 : 1));
    // In these six weeks the season takes off a quarter. A precedent is held to be within 10%.
    for (LocalDate day :
        List.of(LocalDate.of(2023, 3, 19), LocalDate.of(2023, 3, 27), LocalDate.of(2023, 4, 12))) {
      assertNear(
          factor(learner, seconds(today), day),
          season.applyAsDouble(day) * (holiday.test(day) ? 0.4 : 1),
          ERROR);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16})
  void countsShowTheSizeOfBursts(int size) {
    RateLearner learner = new RateLearner(UTC, RateLearner.Gaps.UNKNOWN, null, 1);
    learner.begin(START);
    IntStream.range(0, 1000)
        .forEach(i -> learner.count(START + 15 * i, START + 15 * (i + 1), size * poisson(3)));
    assertThat(learner.dispersion()).isEqualTo(size);
  }
}
