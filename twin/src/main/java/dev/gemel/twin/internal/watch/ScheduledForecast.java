package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.forecast.StationMetric;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a twin keeps of one scheduled forecast.
 *
 * @param at in microseconds
 * @param posteriors for each learned input a row of the time and its quantiles 0.05, 0.5 and 0.95
 * @param metrics for each metric that can be scored a row of the time, the horizon and its 99
 *     percentiles
 * @param chances of each rule's condition, by the rule's name
 * @param changes by input, its latest if that was found within the last horizon
 */
public record ScheduledForecast(
    long at,
    Series posteriors,
    Series metrics,
    Map<String, Double> chances,
    Map<String, Change> changes) {
  /** The work of a review beyond its forecast, which may take further ones. */
  public static ScheduledForecast of(Forecast forecast, ForecastSchedule rota) {
    Snapshot snapshot = forecast.from();
    long at = Event.micros(snapshot.at());
    Series posteriors = new Series(1);
    BiConsumer<String, Draws> note =
        (name, draws) ->
            posteriors.add(
                name,
                Event.seconds(at),
                draws.quantile(0.05),
                draws.quantile(0.5),
                draws.quantile(0.95));
    snapshot
        .inputs()
        .forEach(
            (name, input) -> {
              if (input.doubtful() && input.mean() != null) {
                note.accept(name, input.mean());
              }
              input.shares().forEach((target, share) -> note.accept(name + "." + target, share));
            });
    Series metrics = new Series(1);
    for (StationMetric measure : ForecastVerification.measures(snapshot.model())) {
      Draws draws = forecast.metric(measure.name()).draws();
      metrics.add(
          measure.name(),
          DoubleStream.concat(
                  DoubleStream.of(Event.seconds(at), rota.horizon()),
                  IntStream.rangeClosed(1, 99)
                      .mapToDouble(percent -> draws.quantile(percent / 100.0)))
              .toArray());
    }
    Map<Double, Forecast> windows = new HashMap<>(Map.of(rota.horizon(), forecast));
    Map<String, Double> chances = new LinkedHashMap<>();
    for (ForecastSchedule.AlertRule rule : rota.rules()) {
      chances.put(
          rule.name(),
          rule.condition()
              .chance(
                  windows.computeIfAbsent(
                      rule.within(),
                      within -> rota.forecast(snapshot, within, forecast.request().seed()))));
    }
    Map<String, Change> changes = new LinkedHashMap<>();
    snapshot
        .changes()
        .forEach(
            (input, all) ->
                all.stream()
                    .filter(change -> change.found() > Event.seconds(at) - rota.horizon())
                    .forEach(change -> changes.put(input, change)));
    return new ScheduledForecast(at, posteriors, metrics, chances, changes);
  }

  public Saved save() {
    return new Saved()
        .put("at", at)
        .put("posteriors", posteriors.save())
        .put("metrics", metrics.save())
        .putAll(
            "chances",
            chances.entrySet(),
            each ->
                new Saved().put("rule", each.getKey()).put("chance", each.getValue().doubleValue()))
        .putAll(
            "changes",
            changes.entrySet(),
            each -> each.getValue().save().put("input", each.getKey()));
  }

  public static ScheduledForecast restore(Saved saved) {
    Map<String, Double> chances = new LinkedHashMap<>();
    saved.parts("chances").forEach(each -> chances.put(each.text("rule"), each.number("chance")));
    Map<String, Change> changes = new LinkedHashMap<>();
    saved.parts("changes").forEach(each -> changes.put(each.text("input"), Change.restore(each)));
    return new ScheduledForecast(
        saved.whole("at"),
        new Series(1).restore(saved.part("posteriors")),
        new Series(1).restore(saved.part("metrics")),
        chances,
        changes);
  }
}
