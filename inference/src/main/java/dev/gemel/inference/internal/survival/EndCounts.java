package dev.gemel.inference.internal.survival;

import dev.gemel.inference.internal.drift.PatternDeviation;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How many of some durations ended in each half hour, and how many a clock would expect. */
final class EndCounts {
  private static final int MAX_BINS = 16;
  private static final int ENDS_PER_BIN = 15;
  private static final double MAX_SPAN = 730 * 86_400.0;

  final WeekSteps steps;
  final double[] observed;
  private final List<ClockPosterior.Span> spans;
  private final double watchedFrom;
  private final double last;

  /** The spans are all that went on after {@code watchedFrom}. */
  EndCounts(List<ClockPosterior.Span> all, double watchedFrom, Slots slots) {
    this.watchedFrom = watchedFrom;
    last = all.stream().mapToDouble(ClockPosterior.Span::end).max().orElseThrow();
    double first = all.stream().mapToDouble(ClockPosterior.Span::start).min().orElseThrow();
    steps = new WeekSteps(slots, Math.max(last - MAX_SPAN, first), last);
    spans = all.stream().filter(span -> span.start() >= steps.times[0]).toList();
    observed = new double[steps.places.length];
    spans.stream()
        .filter(ClockPosterior.Span::ended)
        .forEach(span -> observed[steps.at(span.end())]++);
  }

  /** The steps in which anything could have ended, under these speeds in the week. */
  List<PatternDeviation.SlotCount> bySlot(double[] speeds) {
    double[] exposure = exposure(speeds);
    return IntStream.range(0, exposure.length)
        .filter(step -> exposure[step] > 0 && steps.times[step] < last)
        .mapToObj(
            step ->
                new PatternDeviation.SlotCount(
                    steps.times[step], observed[step], exposure[step] * speeds[steps.places[step]]))
        .toList();
  }

  /** The ends that each step would have at a speed of 1. */
  double[] exposure(double[] speeds) {
    WorkClock clock = steps.clock(speeds);
    List<CensoredTime> works =
        spans.stream()
            .map(
                span ->
                    new CensoredTime(
                        clock.work(span.start(), span.end() - span.start()),
                        span.ended(),
                        clock.work(span.start(), Math.max(0, watchedFrom - span.start()))))
            .toList();
    double[] bounds = bounds(works);
    double[] hazards = hazards(works, bounds);
    double[] exposure = new double[steps.places.length];
    // Whole steps are added through their differences, so a long duration costs no more.
    double[] changes = new double[steps.times.length];
    for (int i = 0; i < spans.size(); i++) {
      ClockPosterior.Span span = spans.get(i);
      double from = Math.max(span.start(), watchedFrom);
      for (int bin = 0; from < span.end(); bin++) {
        if (bounds[bin + 1] < works.get(i).entry()) {
          continue;
        }
        double until =
            bounds[bin + 1] >= works.get(i).time()
                ? span.end()
                : Math.min(
                    span.end(), span.start() + clock.duration(span.start(), bounds[bin + 1]));
        until = Math.max(from, until);
        int first = steps.at(from);
        int last = steps.at(until);
        changes[first] += hazards[bin];
        changes[last] -= hazards[bin];
        exposure[first] -= hazards[bin] * (from - steps.times[first]);
        exposure[last] += hazards[bin] * (until - steps.times[last]);
        from = until;
      }
    }
    double hazard = 0;
    for (int step = 0; step < steps.places.length; step++) {
      hazard += changes[step];
      exposure[step] += hazard * (steps.times[step + 1] - steps.times[step]);
    }
    return Arrays.stream(exposure).map(sum -> sum > 1e-9 ? sum : 0).toArray();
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
        atRisk +=
            Math.max(
                0, Math.min(work.time(), bounds[bin + 1]) - Math.max(work.entry(), bounds[bin]));
        ends += work.ended() && work.time() > bounds[bin] && work.time() <= bounds[bin + 1] ? 1 : 0;
      }
      hazards[bin] = ends / atRisk;
    }
    return hazards;
  }
}
