package dev.gemel.twin.internal.watch;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.inference.internal.correction.CorrectionPosterior;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.checkpoint.Format1Mirror;
import dev.gemel.twin.internal.checkpoint.Migrations;
import dev.gemel.twin.internal.metric.StationMetric;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a twin keeps of one scheduled forecast.
 *
 * @param at in microseconds
 * @param posteriors by learned input
 * @param metrics by the name of each metric that can be scored
 * @param uncorrected by those names, a few quantiles of the metric as it was simulated
 * @param chances of each rule's condition, by the rule's name
 * @param changes by input, its latest if that was found within the last horizon
 */
public record ScheduledForecast(
    long at,
    Map<String, PosteriorSummary> posteriors,
    Map<String, PercentileForecast> metrics,
    @Stored(optional = true) Map<String, double[]> uncorrected,
    Map<String, Double> chances,
    Map<String, Change> changes,
    @Nullable Outlook outlook) {
  /** Summarises a forecast. Rules with another horizon take a further forecast each. */
  public static ScheduledForecast of(Forecast forecast, ForecastSchedule schedule) {
    Snapshot snapshot = forecast.from();
    long at = Event.micros(snapshot.at());
    double seconds = Event.seconds(at);
    Map<String, PosteriorSummary> posteriors = new LinkedHashMap<>();
    BiConsumer<String, Draws> summarise =
        (name, draws) -> posteriors.put(name, PosteriorSummary.of(seconds, draws));
    snapshot
        .inputs(!snapshot.model().isWide())
        .forEach(
            (name, input) -> {
              if (input.doubtful() && input.mean() != null) {
                summarise.accept(name, input.mean());
              }
              input
                  .mainShares()
                  .forEach((target, share) -> summarise.accept(name + "." + target, share));
              input
                  .values()
                  .forEach((label, value) -> summarise.accept(name + ": " + label, value));
            });
    Map<String, PercentileForecast> metrics = new LinkedHashMap<>();
    Map<String, double[]> uncorrected = new LinkedHashMap<>();
    for (StationMetric measure : ForecastVerification.measures(snapshot.model())) {
      Draws draws = forecast.metric(measure.name()).draws();
      uncorrected.put(
          measure.name(),
          CorrectionPosterior.quantiles(
              requireNonNullElse(forecast.metric(measure.name()).uncorrected(), draws)));
      metrics.put(measure.name(), PercentileForecast.of(seconds, schedule.horizon(), draws));
    }
    Map<Double, Forecast> windows = new HashMap<>(Map.of(schedule.horizon(), forecast));
    Map<String, Double> chances = new LinkedHashMap<>();
    for (ForecastSchedule.AlertRule rule : schedule.rules()) {
      Forecast window =
          windows.computeIfAbsent(
              rule.within(),
              within -> schedule.forecast(snapshot, within, forecast.request().seed()));
      chances.put(rule.name(), rule.condition().chance(window));
    }
    Map<String, Change> changes = new LinkedHashMap<>();
    snapshot
        .changes()
        .forEach(
            (input, all) ->
                all.stream()
                    .filter(change -> change.found() > seconds - schedule.horizon())
                    .forEach(change -> changes.put(input, change)));
    return new ScheduledForecast(
        at, posteriors, metrics, uncorrected, chances, changes, Outlook.of(forecast));
  }

  /** It is journalled apart from any checkpoint, so it carries its own version. */
  public Saved save() {
    return Migrations.stamp(StoredFields.save(this));
  }

  public static ScheduledForecast restore(Saved saved) {
    return StoredFields.read(ScheduledForecast.class, Format1Mirror.upgradeForecast(saved));
  }
}
