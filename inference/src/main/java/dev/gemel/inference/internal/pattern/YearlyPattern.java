package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The factors by which the seasons and holidays multiply a rate, learned from its daily totals.
 * Days are numbered as by {@link Slots}, and never go back.
 */
public final class YearlyPattern extends Stateful<YearlyPattern> {
  private static final int DAYS_KEPT = PastDays.YEARS * 366 + 28;
  private static final double SECONDS_A_DAY = 86_400;
  private static final double WHOLE_DAY = 0.9 * SECONDS_A_DAY;

  /** Before that, only the holidays that are given can matter. */
  private static final int FIRST_ANNIVERSARY = 350;

  private record Day(long number, double count, double seconds) {}

  private final Set<LocalDate> given;

  @Stored(columns = true)
  private Deque<Day> days = new ArrayDeque<>();

  @Stored private long today = Long.MIN_VALUE;
  @Stored private double logSeason;

  // What today has had, and would have had as an ordinary day.
  @Stored private double count;
  @Stored private double seconds;
  @Stored private double expected;

  /** Made when it is first needed on a day. */
  private @Nullable PastDays past;

  private Map<Long, Optional<HolidayFactor>> known = new ConcurrentHashMap<>();

  public YearlyPattern(Slots slots) {
    given = slots.holidays();
  }

  public void advance(long day) {
    if (day <= today) {
      return;
    }
    if (!days.isEmpty()) {
      logSeason += seasonalRise(today, day);
    }
    if (seconds > 0) {
      days.add(new Day(today, count, seconds));
    }
    while (!days.isEmpty() && days.getFirst().number < day - DAYS_KEPT) {
      days.removeFirst();
    }
    today = day;
    count = 0;
    seconds = 0;
    expected = 0;
    past = null;
    known = new ConcurrentHashMap<>();
  }

  /** Adds a count of today. {@code usual} is asked on a holiday for an ordinary day's. */
  public void add(double events, double exposure, DoubleSupplier usual) {
    count += events;
    seconds += exposure;
    expected += isHoliday() ? usual.getAsDouble() * season() : 0;
  }

  public boolean isHoliday() {
    return prior(today).isPresent();
  }

  /** Today's factor. */
  public double season() {
    return Math.exp(logSeason);
  }

  /** The factor to expect on a day that is near. */
  public double mean(long day) {
    return season() * holiday(day).map(HolidayFactor::mean).orElse(1.0);
  }

  /** The factor to expect in each of these slots, which are in order. */
  public double[] estimate(long[] slots) {
    double[] factors = seasons(slots);
    Arrays.setAll(
        factors,
        i -> factors[i] * holiday(Slots.day(slots[i])).map(HolidayFactor::mean).orElse(1.0));
    return factors;
  }

  /** Draws those factors. Thread-safe. */
  public Function<RandomStream, double[]> sampler(long[] slots) {
    double[] seasons = seasons(slots);
    Map<Long, HolidayFactor> holidays = new TreeMap<>();
    LongStream.of(slots)
        .map(Slots::day)
        .distinct()
        .forEach(day -> holiday(day).ifPresent(factor -> holidays.put(day, factor)));
    return random -> {
      double[] factors = seasons.clone();
      holidays.forEach(
          (day, holiday) -> {
            double drawn = holiday.draw(random);
            Arrays.setAll(factors, i -> factors[i] * (Slots.day(slots[i]) == day ? drawn : 1));
          });
      return factors;
    };
  }

  private double[] seasons(long[] slots) {
    double[] factors = new double[slots.length];
    double log = logSeason;
    long day = today;
    for (int i = 0; i < slots.length; i++) {
      if (Slots.day(slots[i]) > day) {
        log += seasonalRise(day, Slots.day(slots[i]));
        day = Slots.day(slots[i]);
      }
      factors[i] = Math.exp(log);
    }
    return factors;
  }

  private double seasonalRise(long from, long until) {
    return isOld()
        ? LongStream.rangeClosed(from + 1, Math.min(until, from + DAYS_KEPT))
            .mapToDouble(past()::seasonalRise)
            .sum()
        : 0;
  }

  private Optional<HolidayFactor> holiday(long day) {
    return prior(day).map(factor -> day == today ? factor.after(count, expected) : factor);
  }

  private Optional<HolidayFactor> prior(long day) {
    return given.isEmpty() && !isOld() ? Optional.empty() : known.computeIfAbsent(day, this::find);
  }

  private Optional<HolidayFactor> find(long day) {
    LocalDate date = LocalDate.ofEpochDay(day);
    List<PastDays.Precedent> anniversaries = isOld() ? past().anniversaries(date) : List.of();
    if (given.contains(date)) {
      return Optional.of(
          HolidayFactor.given(
              anniversaries,
              given.stream()
                  .sorted()
                  .flatMap(other -> past().precedent(other.toEpochDay()).stream())
                  .toList()));
    }
    return anniversaries.isEmpty()
        ? Optional.empty()
        : Optional.of(HolidayFactor.noticed(anniversaries));
  }

  private boolean isOld() {
    return !days.isEmpty() && today - days.getFirst().number >= FIRST_ANNIVERSARY;
  }

  private PastDays past() {
    PastDays made = past;
    if (made == null) {
      double[] counts = new double[days.isEmpty() ? 0 : (int) (today - days.getFirst().number)];
      Arrays.fill(counts, Double.NaN);
      days.stream()
          .filter(day -> day.seconds >= WHOLE_DAY)
          .forEach(
              day ->
                  counts[(int) (today - 1 - day.number)] = day.count * SECONDS_A_DAY / day.seconds);
      made = new PastDays(today, counts, given);
      past = made;
    }
    return made;
  }
}
