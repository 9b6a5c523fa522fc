package dev.gemel.twin.internal.watch;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.StationMetric;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.model.Model;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Scores scheduled forecasts as their windows close, and tells when a metric keeps being missed.
 */
public final class ForecastVerification {
  private static final Set<Metric> SCORED =
      EnumSet.of(
          Metric.ARRIVALS, Metric.COMPLETED, Metric.ABANDONED, Metric.MEAN_WAIT, Metric.MEAN_QUEUE);

  /**
   * Honest 90% intervals miss 7 or more of 12 independent windows with a chance of 5 in 100,000.
   */
  static final int WINDOWS = 12;

  static final int MISSES_TO_FIRE = 7;
  static final int MISSES_TO_CLEAR = 3;

  private final List<StationMetric> measures;
  private final Series pending;
  private final Series verdicts;

  /** Rows of when a window ended, and 1 if it was missed. These windows do not overlap. */
  private final Series misses;

  ForecastVerification(Model model) {
    measures = measures(model);
    pending = new Series(2 * ForecastSchedule.MAX_STEPS);
    verdicts = new Series(ForecastSchedule.MAX_STEPS);
    misses = new Series(WINDOWS);
  }

  ForecastVerification(ForecastVerification other) {
    measures = other.measures;
    pending = new Series(other.pending);
    verdicts = new Series(other.verdicts);
    misses = new Series(other.misses);
  }

  /** What can be read off any stream of events: counts, waits and queues of whole stations. */
  public static List<StationMetric> measures(Model model) {
    return StationMetric.all(model).stream()
        .filter(measure -> measure.source() < 0 && SCORED.contains(measure.metric()))
        .toList();
  }

  /** The latest verdicts of each metric that has some, earliest first. */
  public Map<String, List<ForecastOutcome>> verdicts() {
    Map<String, List<ForecastOutcome>> all = new LinkedHashMap<>();
    verdicts
        .names()
        .forEach(
            name ->
                all.put(name, verdicts.rows(name).stream().map(ForecastOutcome::from).toList()));
    return all;
  }

  void expect(ScheduledForecast review) {
    pending.removeTimes(time -> time >= Event.seconds(review.at()));
    pending.addAll(review.metrics());
  }

  /**
   * Scores the windows that have closed, by when they began and by metric. One that began between
   * steps is dropped.
   */
  Map<Double, Map<String, ForecastOutcome>> close(TotalsHistory chronicle) {
    Map<Double, Map<String, ForecastOutcome>> closed = new TreeMap<>();
    Map<Double, Optional<List<Totals>>> windows = new HashMap<>();
    for (StationMetric measure : measures) {
      for (double[] row : pending.rows(measure.name())) {
        long until = Event.micros(row[0]) + Event.micros(row[1]);
        if (until <= chronicle.latest()) {
          windows
              .computeIfAbsent(row[0], at -> chronicle.between(Event.micros(at), until))
              .filter(totals -> chronicle.observes(measure.station(), measure.metric()))
              .map(
                  totals ->
                      ForecastOutcome.of(
                          row,
                          Math.max(0, measure.metric().of(totals.get(measure.station()), row[1]))))
              .ifPresent(
                  verdict -> {
                    note(measure.name(), verdict);
                    closed
                        .computeIfAbsent(row[0], at -> new LinkedHashMap<>())
                        .put(measure.name(), verdict);
                  });
        }
      }
    }
    pending.removeTimes(windows::containsKey);
    return closed;
  }

  /** How many of a metric's last separate windows were missed. */
  int missed(String metric) {
    return (int) misses.rows(metric).stream().filter(row -> row[1] == 1).count();
  }

  int judged(String metric) {
    return misses.rows(metric).size();
  }

  Saved save() {
    return new Saved()
        .put("pending", pending.save())
        .put("verdicts", verdicts.save())
        .put("misses", misses.save());
  }

  void restore(Saved saved) {
    Set<String> names = measures.stream().map(StationMetric::name).collect(Collectors.toSet());
    pending.restore(saved.part("pending")).keepNames(names::contains);
    verdicts.restore(saved.part("verdicts")).keepNames(names::contains);
    misses.restore(saved.part("misses")).keepNames(names::contains);
  }

  private void note(String metric, ForecastOutcome verdict) {
    if (!verdict.isTrivial()) {
      verdicts.add(metric, verdict.row());
      if (misses.rows(metric).stream().allMatch(row -> row[0] <= verdict.at())) {
        misses.add(metric, verdict.at() + verdict.horizon(), verdict.covered() ? 0 : 1);
      }
    }
  }
}
