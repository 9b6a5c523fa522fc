package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.EventCounts;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * The result of a backtest.
 *
 * @param forecasts how many were made
 * @param scored how many of them were scored; the others had too little log before them, reached
 *     past its end, or fell in hours when nothing usually happens
 * @param scores by metric; one that was 0 in every window, or cannot be observed, is left out
 */
public record Report(
    Instant from,
    int forecasts,
    int scored,
    Map<String, Map<Forecaster, Score>> scores,
    EventCounts events,
    List<String> warnings) {

  /** The twin's CRPS divided by a baseline's, as a geometric mean over metrics; lower wins. */
  public OptionalDouble ratioTo(Forecaster rival) {
    return scores.values().stream()
        .mapToDouble(
            row ->
                Math.log(
                    requireNonNull(row.get(Forecaster.GEMEL)).crps()
                        / requireNonNull(row.get(rival)).crps()))
        .filter(Double::isFinite)
        .average()
        .stream()
        .map(Math::exp)
        .findFirst();
  }
}
