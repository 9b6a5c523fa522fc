package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.ChangeWarnings;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Builds the JSON of forecasts, twins and backtests. Times are seconds. */
public final class ResultJson {
  private ResultJson() {}

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static ObjectNode forecast(Forecast forecast, boolean draws) {
    return forecast(forecast, draws, Detail.FULL);
  }

  public static ObjectNode forecast(Forecast forecast, boolean draws, Detail asked) {
    Detail detail = asked.within(forecast.from().model());
    ObjectNode json = object().put("at", forecast.from().at().toString());
    addRequest(json, forecast.request());
    addSnapshot(json, forecast.from(), forecast.request().horizon(), detail);
    addOutcomes(json, forecast, draws, detail);
    if (detail != asked) {
      json.withArrayProperty("warnings")
          .add("the model is too wide for the full JSON, so this is the compact form");
    }
    return json;
  }

  /** A run from an empty system. */
  public static ObjectNode simulation(Forecast forecast, boolean draws, Detail detail) {
    ObjectNode json = object().put("start", forecast.from().at().toString());
    putNumber(json, "warmup", forecast.request().warmup());
    addRequest(json, forecast.request());
    return addOutcomes(json.put("events", forecast.events()), forecast, draws, detail);
  }

  /** A live twin; {@code snapshot} is of no particular time if it has had no event. */
  public static ObjectNode twin(Snapshot snapshot, EventCounts counts, Detail detail) {
    ObjectNode json = object().put("name", snapshot.model().name());
    json.put("time", counts.accepted() == 0 ? null : snapshot.at().toString());
    addSnapshot(json, snapshot, PlantJson.SHIFT, detail.within(snapshot.model()));
    addCounts(json, counts);
    return addTexts(json, "warnings", snapshot.warnings());
  }

  public static ObjectNode addTexts(ObjectNode json, String key, Collection<String> texts) {
    texts.forEach(json.putArray(key)::add);
    return json;
  }

  public static ObjectNode addCounts(ObjectNode json, EventCounts counts) {
    json.putObject("events")
        .put("accepted", counts.accepted())
        .put("rejected", counts.rejected())
        .put("duplicate", counts.duplicate());
    return addTexts(json, "rejections", counts.reasons());
  }

  static void addRequest(ObjectNode json, Request request) {
    putNumber(json, "horizon", request.horizon());
    json.put("replications", request.replications()).put("seed", request.seed());
  }

  /** {@code past} is the seconds over which machines are summed up. */
  private static void addSnapshot(ObjectNode json, Snapshot snapshot, double past, Detail detail) {
    ObjectNode state = json.putObject("state");
    snapshot
        .state()
        .forEach(
            (station, held) ->
                state
                    .putObject(station)
                    .put("waiting", held.waiting())
                    .put("in_service", held.inService()));
    addRules(json, snapshot);
    ObjectNode inputs = json.putObject("inputs");
    Map<String, InputSummary> summaries = snapshot.inputs(detail == Detail.FULL);
    // The targets to which nothing has gone have one posterior, and so one node.
    IdentityHashMap<Draws, JsonNode> shared = new IdentityHashMap<>();
    PlantJson.addStatus(json, snapshot, summaries, past);
    summaries.forEach(
        (name, input) -> {
          ObjectNode entry =
              inputs
                  .putObject(name)
                  .put("family", input.family())
                  .put("observations", input.observations());
          if (input.mean() != null) {
            entry.set("mean", summary(input.mean()));
          }
          (detail == Detail.FULL ? input.shares() : input.mainShares())
              .forEach(
                  (target, share) ->
                      entry
                          .withObjectProperty("shares")
                          .set(
                              target,
                              shared.compute(
                                  share,
                                  (draws, known) ->
                                      known == null ? summary(draws) : written(known))));
          input
              .values()
              .forEach(
                  (label, value) -> entry.withObjectProperty("values").set(label, summary(value)));
        });
    snapshot
        .changes()
        .forEach(
            (name, changes) -> {
              if (inputs.get(name) instanceof ObjectNode input) {
                ArrayNode list = input.putArray("changes");
                changes.forEach(
                    change ->
                        list.addObject()
                            .put("time", ChangeWarnings.second(change.time()).toString())
                            .put("found", ChangeWarnings.second(change.found()).toString())
                            .put("factor", change.factor()));
              }
            });
  }

  private static void addRules(ObjectNode json, Snapshot snapshot) {
    List<PolicyState.RuleStatus> statuses = snapshot.policy().statuses();
    for (int i = 0; i < statuses.size(); i++) {
      PolicyState.RuleStatus status = statuses.get(i);
      addTexts(
          json.withObjectProperty("rules")
              .putObject(status.name())
              .put("in_force", status.inForce())
              .put(
                  "from",
                  Double.isNaN(status.from())
                      ? null
                      : Event.instant(Event.micros(status.from())).toString())
              .put("fired", status.fired()),
          "set",
          snapshot.model().policy().settings(i));
    }
  }

  private static ObjectNode addOutcomes(
      ObjectNode json, Forecast forecast, boolean withDraws, Detail detail) {
    ObjectNode metrics = json.putObject("metrics");
    Predicate<String> held = detail.metrics(forecast.from().model());
    if (detail == Detail.COMPACT) {
      json.put("compact", true);
    }
    forecast
        .metrics()
        .forEach(
            (name, outcome) -> {
              if (!held.test(name)) {
                return;
              }
              ObjectNode metric = summary(outcome.draws(), outcome.variance());
              if (outcome.uncorrected() != null) {
                metric
                    .put("model_error_variance", outcome.modelErrorVariance())
                    .set("uncorrected", summary(outcome.uncorrected()));
              }
              outcome.epistemicByInput().forEach(metric.putObject("epistemic_by_input")::put);
              if (withDraws) {
                ArrayNode draws = metric.putArray("draws");
                Arrays.stream(outcome.draws().values())
                    .mapToObj(ResultJson::number)
                    .forEach(draws::add);
              }
              metrics.set(name, metric);
            });
    PlantJson.addOutlook(json, forecast);
    return addTexts(json, "warnings", forecast.warnings());
  }

  static ObjectNode summary(Draws draws, VarianceSplit variance) {
    return summary(draws)
        .put("aleatory_variance", variance.aleatory())
        .put("epistemic_variance", variance.epistemic());
  }

  static ObjectNode summary(Draws draws) {
    return object()
        .put("mean", draws.mean())
        .put("sd", draws.sd())
        .put("q05", draws.quantile(0.05))
        .put("q50", draws.quantile(0.5))
        .put("q95", draws.quantile(0.95));
  }

  /** Formats a node's numbers once, however often it is used. */
  private static JsonNode written(JsonNode node) {
    return node.isObject()
        ? JsonNodeFactory.instance.rawValueNode(new RawValue(node.toString()))
        : node;
  }

  static void putNumber(ObjectNode json, String key, double value) {
    json.set(key, number(value));
  }

  /** A whole number is written without a fraction. */
  private static JsonNode number(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? JsonNodeFactory.instance.numberNode((long) value)
        : JsonNodeFactory.instance.numberNode(value);
  }
}
