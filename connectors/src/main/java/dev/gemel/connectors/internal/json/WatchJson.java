package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.des.flow.Routes;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.internal.watch.Alert;
import dev.gemel.twin.internal.watch.ForecastMonitor;
import dev.gemel.twin.internal.watch.ForecastOutcome;
import dev.gemel.twin.internal.watch.ForecastSchedule;
import dev.gemel.twin.internal.watch.ForecastVerification;
import dev.gemel.twin.internal.watch.PosteriorSummary;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Builds the JSON of a twin's past: what happened, what it believed, and how its forecasts fared.
 */
public final class WatchJson {
  private WatchJson() {}

  public static ObjectNode alert(Alert alert) {
    return ResultJson.object()
        .put("at", Event.instant(alert.at()).toString())
        .put("kind", alert.kind().label())
        .put("name", alert.subject())
        .put("state", alert.firing() ? "firing" : "cleared")
        .put("message", alert.message());
  }

  public static ArrayNode alerts(List<Alert> alerts) {
    return JsonNodeFactory.instance
        .arrayNode()
        .addAll(alerts.stream().map(WatchJson::alert).toList());
  }

  /** The outcomes on one forecast. */
  public static ObjectNode scores(Map<String, ForecastOutcome> byMetric) {
    ForecastOutcome any = byMetric.values().iterator().next();
    ObjectNode json = ResultJson.object().put("at", time(any.at())).put("horizon", any.horizon());
    byMetric.forEach(
        (metric, outcome) -> json.withObjectProperty("metrics").set(metric, outcome(outcome)));
    return json;
  }

  /**
   * {@code truth} gives an input's true mean at a time, where that is known. Only the inputs and
   * metrics that are {@code shown} are given.
   */
  public static ObjectNode history(
      Model model,
      ForecastSchedule schedule,
      TotalsHistory past,
      ForecastMonitor watch,
      BiFunction<String, Instant, OptionalDouble> truth,
      Predicate<String> shown) {
    ObjectNode json =
        ResultJson.object()
            .put("step", schedule.every())
            .put("horizon", schedule.horizon())
            .put("scheduled", schedule.isOn());
    json.set("past", past(model, schedule, past, shown));
    ObjectNode posteriors = json.putObject("posteriors");
    Map<String, List<PosteriorSummary>> summaries = watch.posteriors();
    for (String input : summaries.keySet().stream().filter(shown).toList()) {
      ArrayNode points = posteriors.putArray(input);
      for (PosteriorSummary row : summaries.getOrDefault(input, List.of())) {
        ObjectNode point =
            points
                .addObject()
                .put("at", time(row.at()))
                .put("q05", row.q05())
                .put("q50", row.q50())
                .put("q95", row.q95());
        truth
            .apply(input, Event.instant(Event.micros(row.at())))
            .ifPresent(value -> point.put("truth", value));
      }
    }
    ObjectNode scores = json.putObject("scores");
    Map<String, List<ForecastOutcome>> scored = watch.outcomes();
    scored.keySet().removeIf(shown.negate());
    scored.forEach(
        (metric, outcomes) -> {
          ArrayNode each =
              scores
                  .putObject(metric)
                  .put("coverage", ForecastOutcome.coverage(outcomes))
                  .put(
                      "crps",
                      outcomes.stream().mapToDouble(ForecastOutcome::crps).average().orElse(0))
                  .putArray("forecasts");
          outcomes.forEach(
              outcome ->
                  each.addObject()
                      .put("at", time(outcome.at()))
                      .put("horizon", outcome.horizon())
                      .setAll(outcome(outcome)));
        });
    return json.set("alerts", alerts(watch.alerts().log()));
  }

  /** Who can go where. A link without {@code to} leads out. */
  public static ObjectNode network(Model model) {
    ObjectNode json =
        ResultJson.addTexts(
            ResultJson.addTexts(ResultJson.object(), "sources", model.sourceNames()),
            "stations",
            model.stationNames());
    Set<ObjectNode> links = new LinkedHashSet<>();
    BiConsumer<ObjectNode, Integer> link =
        (from, target) ->
            links.add(
                target == Routes.EXIT ? from : from.put("to", model.stations().get(target).name()));
    for (int i = 0; i < model.sources().size(); i++) {
      int source = i;
      SourceSpec spec = model.sources().get(source);
      spec.to()
          .reached()
          .forEach(target -> link.accept(ResultJson.object().put("source", spec.name()), target));
      model.visitedBy(source).stream()
          .mapToObj(model.stations()::get)
          .forEach(
              station ->
                  station
                      .to(source)
                      .reached()
                      .forEach(
                          target ->
                              link.accept(
                                  ResultJson.object().put("station", station.name()), target)));
    }
    json.putArray("links").addAll(links);
    return json;
  }

  private static ObjectNode past(
      Model model, ForecastSchedule schedule, TotalsHistory past, Predicate<String> shown) {
    ObjectNode json = ResultJson.object();
    ArrayNode ends = json.putArray("ends");
    ObjectNode metrics = json.putObject("metrics");
    List<StationMetric> measures =
        ForecastVerification.measures(model).stream()
            .filter(measure -> past.observes(measure) && shown.test(measure.name()))
            .toList();
    for (long end : past.times()) {
      past.between(end - Event.micros(schedule.every()), end)
          .ifPresent(
              totals -> {
                ends.add(Event.instant(end).toString());
                measures.forEach(
                    measure ->
                        metrics
                            .withArrayProperty(measure.name())
                            .add(
                                measure
                                    .metric()
                                    .of(totals.get(measure.station()), schedule.every())));
              });
    }
    return json;
  }

  private static ObjectNode outcome(ForecastOutcome outcome) {
    return ResultJson.object()
        .put("q05", outcome.q05())
        .put("q50", outcome.q50())
        .put("q95", outcome.q95())
        .put("actual", outcome.actual())
        .put("covered", outcome.covered())
        .put("crps", outcome.crps());
  }

  private static String time(double seconds) {
    return Event.instant(Event.micros(seconds)).toString();
  }
}
