package dev.gemel.twin.internal.watch;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.correction.CorrectionPosterior;
import dev.gemel.inference.internal.correction.QuantileCorrection;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.event.Event;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A served twin's latest uncorrected forecasts with their outcomes, from which it corrects itself.
 */
final class ErrorRecord extends Stateful<ErrorRecord> {
  private static final int WINDOWS = 60;

  /** {@code actual} is NaN while the window is open. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Entry(double at, double horizon, double[] quantiles, double actual) {}

  /** By metric, earliest first. Their windows do not overlap. */
  @Stored private Map<String, List<Entry>> entries = new LinkedHashMap<>();

  @Stored private double first = Double.NaN;

  void expect(ScheduledForecast forecast) {
    double at = Event.seconds(forecast.at());
    first = Double.isNaN(first) ? at : Math.min(first, at);
    Series.removeIf(entries, old -> old.at >= at);
    entries.keySet().retainAll(forecast.metrics().keySet());
    forecast
        .uncorrected()
        .forEach(
            (name, quantiles) -> {
              double horizon = requireNonNull(forecast.metrics().get(name)).horizon();
              if (at - first >= ModelError.minAge(horizon)
                  && entries.getOrDefault(name, List.of()).stream()
                      .allMatch(old -> old.at + old.horizon <= at)) {
                Series.append(
                    entries, name, new Entry(at, horizon, quantiles, Double.NaN), WINDOWS + 1);
              }
            });
  }

  /** A window in which nothing was expected and nothing came gives up its place. */
  void close(String metric, ForecastOutcome outcome) {
    entries.computeIfPresent(
        metric,
        (name, all) ->
            all.stream()
                .filter(old -> old.at != outcome.at() || !outcome.isTrivial())
                .map(
                    old ->
                        old.at == outcome.at()
                            ? new Entry(old.at, old.horizon, old.quantiles, outcome.actual())
                            : old)
                .toList());
  }

  /** The error of forecasts over this horizon. The work is left to the supplier, on any thread. */
  Supplier<ModelError> error(double horizon) {
    Map<String, List<Entry>> closed = new HashMap<>();
    entries.forEach(
        (name, all) ->
            closed.put(
                name,
                all.stream()
                    .filter(each -> each.horizon == horizon && !Double.isNaN(each.actual))
                    .toList()));
    closed.values().removeIf(all -> all.size() < ModelError.MIN_WINDOWS);
    return () -> {
      Map<String, QuantileCorrection> corrections = new HashMap<>();
      closed.forEach(
          (name, all) -> {
            CorrectionPosterior posterior = new CorrectionPosterior();
            all.forEach(
                each ->
                    posterior.add(
                        new CorrectionPosterior.Losses(each.quantiles, each.quantiles, each.actual),
                        1));
            corrections.put(name, posterior.estimate());
          });
      return ModelError.of(
          corrections, closed.values().stream().mapToInt(List::size).max().orElse(0));
    };
  }
}
