package dev.gemel.inference.internal.survival;

import dev.gemel.des.internal.entity.DurationClock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Stays that go on, once their work is done, until the next of some times of day.
 *
 * @param times in rising order
 */
public record EndTimes(List<LocalTime> times, ZoneId zone) implements DurationClock {
  @Override
  public double duration(double start, double work) {
    return around(start + work).filter(end -> end >= start + work - 1e-5).min().orElseThrow()
        - start;
  }

  @Override
  public double work(double start, double elapsed) {
    return Math.max(
        0,
        around(start + elapsed).filter(end -> end <= start + elapsed).max().orElseThrow() - start);
  }

  /** The work is only known to lie between two end times, so this is the middle. */
  @Override
  public double workOfEnded(double start, double duration) {
    double end = start + duration;
    double nearest =
        around(end)
            .filter(time -> time > start)
            .reduce((a, b) -> Math.abs(b - end) < Math.abs(a - end) ? b : a)
            .orElseThrow();
    return (work(start, nearest - start - 1) + nearest - start) / 2;
  }

  private DoubleStream around(double time) {
    LocalDate today = LocalDate.ofInstant(Instant.ofEpochSecond((long) Math.min(1e12, time)), zone);
    return IntStream.rangeClosed(-1, 1)
        .mapToObj(today::plusDays)
        .flatMapToDouble(
            day ->
                times.stream()
                    .mapToDouble(each -> (double) day.atTime(each).atZone(zone).toEpochSecond()));
  }
}
