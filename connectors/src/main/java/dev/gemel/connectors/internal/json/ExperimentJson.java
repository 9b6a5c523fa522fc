package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.inference.bart.Effect;
import dev.gemel.inference.bart.HeldOut;
import dev.gemel.inference.bart.Predictor;
import dev.gemel.inference.output.Interval;
import dev.gemel.inference.output.Pooled;
import dev.gemel.twin.experiment.Analysis;
import dev.gemel.twin.experiment.Comparison;
import dev.gemel.twin.experiment.Exploration;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.experiment.Runs;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.roster.Baseline;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Builds the JSON of experiments. Times are seconds. */
public final class ExperimentJson {
  private ExperimentJson() {}

  /** What every experiment on a model begins with. */
  /** Adds how things stand without a plan. */
  public static ObjectNode withBaseline(ObjectNode json, Optional<Baseline> baseline) {
    baseline.ifPresent(
        today -> {
          ObjectNode plan = json.putObject("today").put("chance", today.chance()).putObject("plan");
          today.servers().forEach((path, counts) -> counts.forEach(plan.putArray(path)::add));
        });
    return json;
  }

  public static ObjectNode heading(Instant at, double horizon, double warmup, long seed) {
    ObjectNode json = ResultJson.object().put("at", at.toString());
    ResultJson.putNumber(json, "horizon", horizon);
    ResultJson.putNumber(json, "warmup", warmup);
    return json.put("seed", seed);
  }

  public static ObjectNode add(ObjectNode json, Analysis analysis, double horizon) {
    json.put("metric", analysis.metric())
        .put("method", analysis.method().label())
        .put("confidence", analysis.confidence())
        .put("observations", analysis.observations());
    json.set("mean", interval(analysis.mean()));
    analysis
        .quantiles()
        .forEach(
            (share, interval) ->
                json.withObjectProperty("quantiles").set(share.toString(), interval(interval)));
    Pooled pooled = analysis.pooled();
    if (pooled != null) {
      ObjectNode parts = json.putObject("pooled");
      parts.set("mean", ResultJson.summary(pooled.mean()));
      parts.set("between", ResultJson.summary(pooled.between()));
      parts.set("within", ResultJson.summary(pooled.within()));
      parts.set("next", ResultJson.summary(pooled.next()));
    }
    ObjectNode start =
        json.putObject("transient")
            .put("dropped", analysis.skipped() * horizon)
            .put(
                "mser5",
                analysis.warmUp().isPresent()
                    ? (Double) (analysis.warmUp().orElseThrow() * horizon)
                    : null)
            .put("step", horizon / analysis.course().size());
    analysis.welch().forEach(start.putArray("welch")::add);
    return ResultJson.addTexts(json, "warnings", analysis.warnings());
  }

  public static ObjectNode add(ObjectNode json, Comparison comparison) {
    json.put("best", comparison.best())
        .put("metric", comparison.metric())
        .put("goal", comparison.maximized() ? "maximize" : "minimize")
        .put("confidence", comparison.confidence())
        .put(
            "indifference",
            comparison.indifference().isPresent()
                ? (Double) comparison.indifference().orElseThrow()
                : null)
        .put("decided", comparison.decided());
    ObjectNode scenarios = json.putObject("scenarios");
    comparison
        .scenarios()
        .forEach(
            (name, entry) -> {
              ObjectNode scenario =
                  ResultJson.addTexts(scenarios.putObject(name), "set", entry.settings())
                      .put("replications", entry.runs().count())
                      .put("probability_best", entry.chanceOfBest());
              scenario.set("mean", interval(entry.mean()));
              ObjectNode difference =
                  scenario.putObject("difference").put("variance_saved", entry.varianceSaved());
              difference.set("paired", interval(entry.paired()));
              difference.set("welch", interval(entry.welch()));
              scenario.set("metrics", metrics(entry.runs()));
            });
    return ResultJson.addTexts(json, "warnings", comparison.warnings());
  }

  /** {@code settings} put the plan into a forecast. */
  public static ObjectNode add(
      ObjectNode json, Optimum optimum, double horizon, List<String> settings) {
    ResultJson.addTexts(
            json, "targets", optimum.targets().stream().map(Condition::toString).toList())
        .put("confidence", optimum.confidence())
        .put("met", optimum.met());
    ResultJson.putNumber(json, "period", optimum.period() > 0 ? optimum.period() : horizon);
    ObjectNode plan = json.putObject("plan");
    optimum.plan().forEach((path, counts) -> counts.forEach(plan.putArray(path)::add));
    json.put("cost", optimum.cost() * horizon / 3600).set("chance", interval(optimum.chance()));
    json.put("replications", optimum.runs().count())
        .put("tried", optimum.tried())
        .set("metrics", metrics(optimum.runs()));
    return ResultJson.addTexts(
        ResultJson.addTexts(json, "set", settings), "warnings", optimum.warnings());
  }

  public static ObjectNode add(ObjectNode json, Exploration exploration) {
    json.put("metric", exploration.metric()).put("replications", exploration.replications());
    exploration
        .ranges()
        .forEach(
            range ->
                json.withObjectProperty("ranges")
                    .putObject(range.path())
                    .put("low", range.low())
                    .put("high", range.high())
                    .put("unit", range.unit())
                    .put("whole", range.whole()));
    add(json, exploration.effects(), exploration.heldOut());
    ArrayNode points = json.putArray("points");
    for (Exploration.Point point : exploration.points()) {
      ObjectNode entry =
          points.addObject().put("role", point.role().label()).put("mean", point.mean());
      for (int i = 0; i < point.values().size(); i++) {
        entry
            .withObjectProperty("values")
            .put(exploration.ranges().get(i).path(), point.values().get(i));
      }
    }
    return ResultJson.addTexts(json, "warnings", exploration.warnings());
  }

  /** What a metamodel says. */
  public static ObjectNode add(ObjectNode json, List<Effect> effects, HeldOut heldOut) {
    ObjectNode importance = json.putObject("importance");
    json.putObject("held_out")
        .put("n", heldOut.actual().size())
        .put("rmse", heldOut.rmse())
        .put("explained", heldOut.explained())
        .put("coverage", heldOut.coverage());
    ObjectNode dependence = json.putObject("dependence");
    for (Effect effect : effects) {
      Predictor predictor = effect.predictor();
      importance.put(predictor.name(), effect.importance());
      ArrayNode curve = dependence.putArray(predictor.name());
      for (Effect.Point point : effect.dependence()) {
        ObjectNode entry = curve.addObject();
        (predictor.isCategory()
                ? entry.put("value", predictor.levels().get((int) point.value()))
                : entry.put("value", point.value()))
            .put("mean", point.mean())
            .put("q05", point.low())
            .put("q95", point.high());
      }
    }
    return json;
  }

  private static ObjectNode metrics(Runs runs) {
    ObjectNode metrics = ResultJson.object();
    runs.metrics()
        .forEach(
            name -> metrics.set(name, ResultJson.summary(runs.draws(name), runs.variance(name))));
    return metrics;
  }

  /** An open end is null. */
  private static ObjectNode interval(Interval interval) {
    return ResultJson.object()
        .put("estimate", interval.estimate())
        .put("low", Double.isFinite(interval.low()) ? (Double) interval.low() : null)
        .put("high", Double.isFinite(interval.high()) ? (Double) interval.high() : null);
  }
}
