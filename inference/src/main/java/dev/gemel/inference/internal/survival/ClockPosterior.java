package dev.gemel.inference.internal.survival;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.jspecify.annotations.Nullable;

/**
 * Learns how fast durations run in each half hour of the week.
 *
 * <p>A duration ends at the rate {@code c(t) h(w)}, where {@code w} is the integral of the speed
 * {@code c} since its start. That covers work which pauses at night, and stays which end around a
 * time of day. The speed is a product of factors for the time of day, the weekday and the half hour
 * itself, each with a gamma prior whose strength maximises the marginal likelihood. The estimate
 * alternates between a stepwise {@code h} and those factors, until the ends that are expected in
 * each half hour match those observed.
 */
public final class ClockPosterior {
  private static final int WEEK = 7 * Slots.PER_DAY;
  private static final int ITERATIONS = 12;
  private static final int MAX_BINS = 16;
  private static final int ENDS_PER_BIN = 15;
  private static final double MAX_SPAN = 730 * 86_400.0;
  private static final double[] STRENGTHS = {1e6, 100, 30, 10, 3, 1, 0.3};

  /** A duration from one time to another, in seconds since the epoch. */
  public record Span(double start, double end, boolean ended) {}

  /** The half hours of a period: their bounds, and the place of each in the week. */
  private static final class Steps {
    final double[] times;
    final int[] places;

    Steps(Slots slots, double from, double until) {
      times =
          DoubleStream.iterate(
                  slots.end(from) - Slots.SECONDS,
                  time -> time <= until + 2 * Slots.SECONDS,
                  slots::end)
              .toArray();
      places =
          Arrays.stream(times, 0, times.length - 1)
              .mapToLong(slots::slot)
              .mapToInt(
                  slot ->
                      Slots.weekday(Slots.day(slot)) * Slots.PER_DAY
                          + Math.floorMod(slot, Slots.PER_DAY))
              .toArray();
    }

    int at(double time) {
      return Math.max(0, Math.min(places.length - 1, WorkClock.lastBelow(times, time)));
    }

    WorkClock clock(double[] week) {
      return new WorkClock(
          times, Arrays.stream(places).mapToDouble(place -> week[place]).toArray());
    }
  }

  private final Slots slots;
  private final double[] speeds = new double[WEEK];

  /** For each of the three factors, the shapes of its gamma posteriors. */
  private final double[][] shapes = new double[3][];

  private final WorkClock past;

  public ClockPosterior(List<Span> spans, Slots slots) {
    this.slots = slots;
    double last = spans.stream().mapToDouble(Span::end).max().orElseThrow();
    Steps steps =
        new Steps(
            slots,
            Math.max(last - MAX_SPAN, spans.stream().mapToDouble(Span::start).min().orElseThrow()),
            last);
    List<Span> recent = spans.stream().filter(span -> span.start >= steps.times[0]).toList();
    double[] observed = new double[WEEK];
    recent.stream()
        .filter(Span::ended)
        .forEach(span -> observed[steps.places[steps.at(span.end)]]++);
    Arrays.fill(speeds, 1);
    for (int i = 0; i < ITERATIONS; i++) {
      update(observed, exposure(recent, steps));
    }
    past = steps.clock(speeds);
  }

  /**
   * Spreads the ends that share one instant over the time since the end before, up to half an hour.
   * The clock's speed is even within a step, so it could not otherwise account for them.
   */
  public static List<Span> untied(List<Span> spans) {
    ToDoubleFunction<Span> instant = span -> Math.rint(1000 * span.end) / 1000;
    NavigableMap<Double, Long> ends =
        spans.stream()
            .filter(Span::ended)
            .collect(
                Collectors.groupingBy(instant::applyAsDouble, TreeMap::new, Collectors.counting()));
    RandomStream random = RandomStream.of(0);
    return spans.stream()
        .map(
            span -> {
              double earliest =
                  Math.max(
                      Math.max(span.start, span.end - Slots.SECONDS),
                      requireNonNullElse(
                          ends.lowerKey(instant.applyAsDouble(span)), Double.NEGATIVE_INFINITY));
              return span.ended && ends.getOrDefault(instant.applyAsDouble(span), 0L) > 1
                  ? new Span(span.start, random.uniform(earliest, span.end), true)
                  : span;
            })
        .toList();
  }

  /** The estimate over the time of the observations. */
  public DurationClock past() {
    return past;
  }

  /** Draws the clock over a period; without a stream, it gives the estimate. */
  public Function<@Nullable RandomStream, DurationClock> over(double from, double until) {
    Steps steps = new Steps(slots, from, until);
    return random -> {
      double[] week = speeds.clone();
      for (int factor = 0; random != null && factor < shapes.length; factor++) {
        double[] errors =
            Arrays.stream(shapes[factor]).map(shape -> random.gamma(shape) / shape).toArray();
        for (int place = 0; place < WEEK; place++) {
          week[place] *= errors[level(factor, place)];
        }
      }
      return steps.clock(normalised(week));
    };
  }

  /** The share of the week's hours in which nine tenths of its work is done. */
  public double activeShare() {
    double[] sorted = Arrays.stream(speeds).sorted().toArray();
    int idle = 0;
    for (double sum = sorted[0]; sum < 0.1 * WEEK; sum += sorted[idle]) {
      idle++;
    }
    return 1 - (double) idle / WEEK;
  }

  /** The ends that each half hour would have at a speed of 1. */
  private double[] exposure(List<Span> spans, Steps steps) {
    WorkClock clock = steps.clock(speeds);
    List<CensoredTime> works =
        spans.stream()
            .map(
                span -> new CensoredTime(clock.work(span.start, span.end - span.start), span.ended))
            .toList();
    double[] bounds = bounds(works);
    double[] hazards = hazards(works, bounds);
    double[] exposure = new double[WEEK];
    // Whole steps are added through their differences, so a long duration costs no more.
    double[] changes = new double[steps.times.length];
    for (int i = 0; i < spans.size(); i++) {
      Span span = spans.get(i);
      double from = span.start;
      for (int bin = 0; from < span.end; bin++) {
        double until =
            bounds[bin + 1] >= works.get(i).time()
                ? span.end
                : Math.min(span.end, span.start + clock.duration(span.start, bounds[bin + 1]));
        int first = steps.at(from);
        int last = steps.at(until);
        changes[first] += hazards[bin];
        changes[last] -= hazards[bin];
        exposure[steps.places[first]] -= hazards[bin] * (from - steps.times[first]);
        exposure[steps.places[last]] += hazards[bin] * (until - steps.times[last]);
        from = until;
      }
    }
    double hazard = 0;
    for (int step = 0; step < steps.places.length; step++) {
      hazard += changes[step];
      exposure[steps.places[step]] += hazard * (steps.times[step + 1] - steps.times[step]);
    }
    return Arrays.stream(exposure).map(sum -> Math.max(0, sum)).toArray();
  }

  private static double[] bounds(List<CensoredTime> works) {
    double[] ends =
        works.stream()
            .filter(CensoredTime::ended)
            .mapToDouble(CensoredTime::time)
            .sorted()
            .toArray();
    int bins = Math.max(1, Math.min(MAX_BINS, ends.length / ENDS_PER_BIN));
    return IntStream.rangeClosed(0, bins)
        .mapToDouble(
            bin ->
                bin == 0
                    ? 0
                    : bin == bins ? Double.POSITIVE_INFINITY : ends[bin * ends.length / bins])
        .distinct()
        .toArray();
  }

  private static double[] hazards(List<CensoredTime> works, double[] bounds) {
    double[] hazards = new double[bounds.length - 1];
    for (int bin = 0; bin < hazards.length; bin++) {
      double ends = 0;
      double atRisk = 1e-9;
      for (CensoredTime work : works) {
        atRisk += Math.max(0, Math.min(work.time(), bounds[bin + 1]) - bounds[bin]);
        ends += work.ended() && work.time() > bounds[bin] && work.time() <= bounds[bin + 1] ? 1 : 0;
      }
      hazards[bin] = ends / atRisk;
    }
    return hazards;
  }

  private void update(double[] observed, double[] exposure) {
    Arrays.fill(
        speeds, (Arrays.stream(observed).sum() + 1e-9) / (Arrays.stream(exposure).sum() + 1e-9));
    for (int factor = 0; factor < shapes.length; factor++) {
      int levels = level(factor, WEEK - 1) + 1;
      double[] seen = new double[levels];
      double[] expected = new double[levels];
      for (int place = 0; place < WEEK; place++) {
        seen[level(factor, place)] += observed[place];
        expected[level(factor, place)] += speeds[place] * exposure[place];
      }
      double strength =
          Arrays.stream(STRENGTHS)
              .boxed()
              .max(Comparator.comparingDouble(each -> logEvidence(each, seen, expected)))
              .orElseThrow();
      shapes[factor] = Arrays.stream(seen).map(count -> strength + count).toArray();
      for (int place = 0; place < WEEK; place++) {
        speeds[place] *=
            shapes[factor][level(factor, place)] / (strength + expected[level(factor, place)]);
      }
    }
    System.arraycopy(normalised(speeds), 0, speeds, 0, WEEK);
  }

  /** The factors are the time of day, the weekday and the half hour. */
  private static int level(int factor, int place) {
    return factor == 0 ? place % Slots.PER_DAY : factor == 1 ? place / Slots.PER_DAY : place;
  }

  /** Of negative binomial counts, up to a constant. */
  private static double logEvidence(double strength, double[] seen, double[] expected) {
    double sum = 0;
    for (int i = 0; i < seen.length; i++) {
      sum +=
          LogGamma.value(strength + seen[i])
              - LogGamma.value(strength)
              - strength * Math.log1p(expected[i] / strength)
              - seen[i] * Math.log(strength + expected[i]);
    }
    return sum;
  }

  private static double[] normalised(double[] week) {
    double mean = Arrays.stream(week).average().orElseThrow();
    return Arrays.stream(week).map(speed -> speed / mean).toArray();
  }
}
