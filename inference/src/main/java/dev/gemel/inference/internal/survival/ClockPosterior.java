package dev.gemel.inference.internal.survival;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.drift.PatternDeviation;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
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
  private static final int WEEK = WeekSteps.WEEK;
  private static final int ITERATIONS = 12;
  private static final double[] STRENGTHS = {1e6, 100, 30, 10, 3, 1, 0.3};

  /** A duration from one time to another, in seconds since the epoch. */
  public record Span(double start, double end, boolean ended) {}

  private final Slots slots;
  private final double[] speeds;

  /** For each of the three factors, the shapes of its gamma posteriors. */
  private final double[][] shapes;

  private final WorkClock past;

  private final @Nullable PatternDeviation deviation;

  /** The spans are all that went on after {@code watchedFrom}. */
  public ClockPosterior(List<Span> spans, double watchedFrom, Slots slots, boolean drifts) {

    this.slots = slots;
    speeds = new double[WEEK];
    shapes = new double[3][];
    Arrays.fill(speeds, 1);
    EndCounts ends = new EndCounts(spans, watchedFrom, slots);
    for (int i = 0; i < ITERATIONS; i++) {
      update(ends.steps.byPlace(ends.observed), ends.steps.byPlace(ends.exposure(speeds)));
    }
    past = ends.steps.clock(speeds);
    // The last slot is not over yet.
    List<PatternDeviation.SlotCount> counts = ends.bySlot(speeds);
    deviation =
        drifts && counts.size() > 1
            ? new PatternDeviation(
                WeeklyPattern.of(speeds), slots, counts.subList(0, counts.size() - 1))
            : null;
  }

  private ClockPosterior(ClockPosterior fitted, @Nullable PatternDeviation deviation) {
    slots = fitted.slots;
    speeds = fitted.speeds;
    shapes = fitted.shapes;
    past = fitted.past;
    this.deviation = deviation;
  }

  /** The same weekly pattern, with the drift that these spans show since it was fitted. */
  public ClockPosterior followedUp(List<Span> spans, double watchedFrom) {
    return deviation == null
        ? this
        : new ClockPosterior(
            this, deviation.after(new EndCounts(spans, watchedFrom, slots).bySlot(speeds)));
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

  /**
   * Draws the clock over a horizon and {@code margin} seconds on each side; without a stream, it
   * gives the estimate. Its speed drifts over the horizon, and is as usual outside it.
   */
  public Function<@Nullable RandomStream, DurationClock> over(Horizon horizon, double margin) {
    WeekSteps steps =
        new WeekSteps(slots, horizon.at() - margin, horizon.at() + horizon.length() + margin);
    Function<RandomStream, double[]> paths = deviation == null ? null : deviation.paths(horizon);
    int[] stepOf =
        Arrays.stream(horizon.starts())
            .mapToInt(start -> steps.at(horizon.at() + start + 1e-3))
            .toArray();
    return random -> {
      double[] week = speeds.clone();
      for (int factor = 0; random != null && factor < shapes.length; factor++) {
        double[] errors =
            Arrays.stream(shapes[factor]).map(shape -> random.gamma(shape) / shape).toArray();
        for (int place = 0; place < WEEK; place++) {
          week[place] *= errors[level(factor, place)];
        }
      }
      double[] byStep = steps.byStep(normalised(week));
      double[] factors = random == null || paths == null ? new double[0] : paths.apply(random);
      for (int i = 0, first = 0; i < factors.length; i++) {
        if (i + 1 == factors.length || stepOf[i + 1] != stepOf[i]) {
          byStep[stepOf[i]] *= StatUtils.mean(factors, first, i + 1 - first);
          first = i + 1;
        }
      }
      return new WorkClock(steps.times, byStep);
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
