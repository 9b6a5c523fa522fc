package dev.gemel.twin.internal.watch;

import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Scores scheduled forecasts as their windows close, and counts each metric's recent misses. */
public final class ForecastVerification extends Stateful<ForecastVerification> {

  /** Calibrated 90% intervals miss 7 or more of 12 independent windows with probability 5e-5. */
  static final int WINDOWS = 12;

  static final int MISSES_TO_FIRE = 7;
  static final int MISSES_TO_CLEAR = 3;
  private static final int MAX_PENDING = 2 * ForecastSchedule.MAX_STEPS;

  /** {@code misses} is 1 if the outcome fell outside the 90% interval, and otherwise 0. */
  private record Window(double end, int misses) {}

  private final List<StationMetric> measures;

  // All by the metric's name, earliest first.
  @Stored private Map<String, List<PercentileForecast>> pending = new LinkedHashMap<>();

  @Stored(columns = true)
  private Map<String, List<ForecastOutcome>> outcomes = new LinkedHashMap<>();

  /** Only windows that do not overlap, so that their misses are roughly independent. */
  @Stored(columns = true)
  private Map<String, List<Window>> windows = new LinkedHashMap<>();

  ForecastVerification(Model model) {
    measures = measures(model);
  }

  /** The metrics that any stream of events gives: counts, waits and queues of whole stations. */
  public static List<StationMetric> measures(Model model) {
    return StationMetric.all(model, false).stream()
        .filter(measure -> model.program() == null && measure.metric().isVerified())
        .toList();
  }

  /** The latest outcomes of each metric that has some, earliest first. */
  Map<String, List<ForecastOutcome>> outcomes() {
    return new LinkedHashMap<>(outcomes);
  }

  void expect(ScheduledForecast forecast) {
    Series.removeIf(pending, old -> old.at() >= Event.seconds(forecast.at()));
    forecast.metrics().forEach((name, each) -> Series.append(pending, name, each, MAX_PENDING));
  }

  /**
   * Scores the windows that have closed, and returns the outcomes by start time and metric. A
   * window that began between two steps of the history is dropped.
   */
  Map<Double, Map<String, ForecastOutcome>> close(TotalsHistory history) {
    Map<Double, Map<String, ForecastOutcome>> scored = new TreeMap<>();
    Map<Double, Optional<List<Totals>>> closed = new HashMap<>();
    for (StationMetric measure : measures) {
      for (PercentileForecast forecast : pending.getOrDefault(measure.name(), List.of())) {
        long from = Event.micros(forecast.at());
        long until = from + Event.micros(forecast.horizon());
        Optional<List<Totals>> totals =
            until > history.latest()
                ? Optional.empty()
                : closed.computeIfAbsent(forecast.at(), at -> history.between(from, until));
        if (totals.isPresent() && history.observes(measure)) {
          double actual =
              measure.metric().of(totals.get().get(measure.station()), forecast.horizon());
          ForecastOutcome outcome = forecast.score(actual);
          add(measure.name(), outcome);
          scored
              .computeIfAbsent(forecast.at(), at -> new LinkedHashMap<>())
              .put(measure.name(), outcome);
        }
      }
    }
    Series.removeIf(pending, forecast -> closed.containsKey(forecast.at()));
    return scored;
  }

  /** How many of a metric's last non-overlapping windows were missed. */
  int missed(String metric) {
    return windows.getOrDefault(metric, List.of()).stream().mapToInt(Window::misses).sum();
  }

  int countWindows(String metric) {
    return windows.getOrDefault(metric, List.of()).size();
  }

  /** Metrics that the model has lost are dropped. */
  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    Set<String> names = measures.stream().map(StationMetric::name).collect(Collectors.toSet());
    Stream.of(pending, outcomes, windows).forEach(series -> series.keySet().retainAll(names));
  }

  private void add(String metric, ForecastOutcome outcome) {
    if (!outcome.isTrivial()) {
      Series.append(outcomes, metric, outcome, ForecastSchedule.MAX_STEPS);
      if (windows.getOrDefault(metric, List.of()).stream().allMatch(w -> w.end <= outcome.at())) {
        Window window = new Window(outcome.at() + outcome.horizon(), outcome.covered() ? 0 : 1);
        Series.append(windows, metric, window, WINDOWS);
      }
    }
  }
}
