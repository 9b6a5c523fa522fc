package dev.gemel.inference.sample;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.internal.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;

/**
 * The rate of arrivals over time, and whether their counts vary more than a Poisson process with
 * that rate would.
 *
 * @param daily whether the periods are the hours of the day, in seconds from midnight
 * @param dispersion the variance of counts over their mean: 1 for a Poisson process, NaN if there
 *     are too few arrivals to tell
 * @param pValue the probability of so large a dispersion in a Poisson process
 * @param pSteady the probability of so uneven a profile if the rate were constant
 */
@Internal
public record RateProfile(
    boolean daily, List<Period> periods, double dispersion, double pValue, double pSteady) {
  private static final double HOUR = 3600;
  private static final double DAY = 24 * HOUR;

  /** A rate in arrivals per unit of time, with its 90% credible interval under Jeffreys's prior. */
  public record Period(double from, double to, double rate, double low, double high) {}

  private record Window(long group, double count) {}

  /** Over equal parts of the time from the first arrival to the last. The times must be sorted. */
  public static RateProfile of(double[] times) {
    int parts = Math.max(1, Math.min(12, times.length / 20));
    int each = Math.max(2, Math.min(20, times.length / (4 * parts)));
    double from = times[0];
    double length = (times[times.length - 1] - from) / parts;
    if (!(length > 0)) {
      throw new IllegalArgumentException("all arrivals are at one time, so they have no rate");
    }
    double[] counts = new double[parts * each];
    for (double time : times) {
      counts[Math.min(counts.length - 1, (int) ((time - from) / length * each))]++;
    }
    double[] totals = new double[parts];
    Arrays.setAll(totals, p -> Arrays.stream(counts, p * each, (p + 1) * each).sum());
    List<Window> windows =
        IntStream.range(0, counts.length).mapToObj(w -> new Window(w / each, counts[w])).toList();
    return of(
        false,
        IntStream.range(0, parts)
            .mapToObj(p -> period(from + p * length, length, totals[p], length))
            .toList(),
        windows);
  }

  /**
   * For local clock times in seconds: by hour of the day if they fill several days, and otherwise
   * as {@link #of}. A day with no arrival counts as closed. With two weeks or more, an hour is
   * compared only with that hour of the same weekday.
   */
  public static RateProfile ofClock(double[] times) {
    Map<Long, double[]> days = new TreeMap<>();
    for (double time : times) {
      long hour = (long) Math.floor(time / HOUR);
      days.computeIfAbsent(Math.floorDiv(hour, 24), day -> new double[24])[
          Math.floorMod(hour, 24)]++;
    }
    double first = times[0];
    double last = times[times.length - 1];
    if (last - first < 2 * DAY
        || times.length < 10 * days.size()
        || Arrays.stream(times).allMatch(time -> (time - first) % DAY == 0)) {
      return of(times);
    }
    int week = days.size() >= 14 ? 7 : 1;
    double[] totals = new double[24];
    double[] exposures = new double[24];
    List<Window> windows = new ArrayList<>();
    days.forEach(
        (day, counts) -> {
          for (int hour = 0; hour < 24; hour++) {
            double start = day * DAY + hour * HOUR;
            double exposure = Math.max(0, Math.min(last, start + HOUR) - Math.max(first, start));
            totals[hour] += counts[hour];
            exposures[hour] += exposure;
            if (exposure == HOUR) {
              windows.add(new Window(Math.floorMod(day, week) * 24L + hour, counts[hour]));
            }
          }
        });
    return of(
        true,
        IntStream.range(0, 24)
            .filter(h -> exposures[h] > 0)
            .mapToObj(h -> period(h * HOUR, HOUR, totals[h], exposures[h]))
            .toList(),
        windows);
  }

  private static Period period(double from, double length, double count, double exposure) {
    Distribution rate = new Gamma(count + 0.5, (count + 0.5) / exposure);
    return new Period(
        from,
        from + length,
        count / exposure,
        count == 0 ? 0 : rate.quantile(0.05),
        rate.quantile(0.95));
  }

  /** Fisher's index of dispersion, summed over the groups of comparable windows. */
  private static RateProfile of(boolean daily, List<Period> periods, List<Window> windows) {
    double overall = windows.stream().mapToDouble(Window::count).average().orElse(0);
    double within = 0;
    double between = 0;
    int freedom = 0;
    Map<Long, List<Window>> groups = windows.stream().collect(Collectors.groupingBy(Window::group));
    for (List<Window> group : groups.values()) {
      double mean = group.stream().mapToDouble(Window::count).average().orElseThrow();
      between += group.size() * Math.pow(mean - overall, 2) / overall;
      if (mean * group.size() >= 5) {
        within +=
            group.stream().mapToDouble(window -> Math.pow(window.count - mean, 2) / mean).sum();
        freedom += group.size() - 1;
      }
    }
    return new RateProfile(
        daily,
        periods,
        freedom == 0 ? Double.NaN : within / freedom,
        chiSquareTail(within, freedom),
        chiSquareTail(between, groups.size() - 1));
  }

  private static double chiSquareTail(double statistic, int freedom) {
    return freedom < 1
        ? Double.NaN
        : ChiSquaredDistribution.of(freedom).survivalProbability(statistic);
  }
}
