package dev.gemel.twin.model;

import dev.gemel.des.flow.Schedule;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A number that follows the wall clock through the week. Each holds from its time until the next,
 * past midnight too. On a day that is not listed, and on a holiday, it is 0 all day.
 */
public record Calendar(
    Map<DayOfWeek, NavigableMap<LocalTime, Double>> days, Set<LocalDate> holidays) {
  public static Calendar daily(NavigableMap<LocalTime, Double> from) {
    return new Calendar(
        Stream.of(DayOfWeek.values()).collect(Collectors.toMap(day -> day, day -> from)), Set.of());
  }

  public double max() {
    return days.values().stream()
        .flatMap(day -> day.values().stream())
        .max(Double::compare)
        .orElse(0.0);
  }

  /** The steps from {@code start}, in seconds since the epoch, for {@code length} seconds. */
  public Schedule over(ZoneId zone, double start, double length) {
    TreeMap<Double, Double> steps = new TreeMap<>();
    for (LocalDate day = LocalDate.ofInstant(Instant.ofEpochSecond((long) Math.floor(start)), zone);
        steps.isEmpty() || steps.lastKey() <= length;
        day = day.plusDays(1)) {
      for (Map.Entry<LocalTime, Double> step : on(day).entrySet()) {
        double begins = (double) day.atTime(step.getKey()).atZone(zone).toEpochSecond();
        steps.put(Math.max(0, begins - start), step.getValue());
      }
    }
    return Schedule.steps(
        steps.keySet().stream().mapToDouble(time -> time).toArray(),
        steps.values().stream().mapToDouble(value -> value).toArray());
  }

  /** A date's steps, from midnight on. */
  private NavigableMap<LocalTime, Double> on(LocalDate date) {
    NavigableMap<LocalTime, Double> steps = new TreeMap<>(Map.of(LocalTime.MIDNIGHT, 0.0));
    NavigableMap<LocalTime, Double> own = days.get(date.getDayOfWeek());
    NavigableMap<LocalTime, Double> before = days.get(date.getDayOfWeek().minus(1));
    if (own != null && !holidays.contains(date)) {
      steps.put(LocalTime.MIDNIGHT, before == null ? 0 : before.lastEntry().getValue());
      steps.putAll(own);
    }
    return steps;
  }
}
