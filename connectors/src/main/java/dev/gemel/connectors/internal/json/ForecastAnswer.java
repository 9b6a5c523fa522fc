package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Difference;
import dev.gemel.twin.forecast.Finish;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A forecast with the further answers that a user asked for.
 *
 * @param differences of a what-if from its base, by metric; otherwise empty
 * @param chances by the condition as it was written
 */
public record ForecastAnswer(
    Forecast forecast,
    Map<String, Difference> differences,
    Map<String, Double> chances,
    PassageAnswers passages) {
  /** Forecasts under the settings, and without them too, unless nothing is known of that case. */
  public static ForecastAnswer of(
      Snapshot twin,
      ModelFile written,
      List<Setting> settings,
      Request request,
      Inquiry asked,
      ModelError error,
      Runnable progress) {
    ModelFile file = asked.measuredIn(written);
    List<String> conditions = asked.conditions();
    Snapshot base = twin.whatIf(file.with(List.of()));
    Snapshot changed = base.whatIf(file.with(settings, base.at()));
    // A mistake in a condition should not cost a whole forecast.
    if (!conditions.isEmpty()) {
      chances(changed.forecast(new Request(1e-3, 1, 0)), conditions);
    }
    PassageAnswers passages = PassageAnswers.of(changed.firstPassage(request), asked);
    Forecast raw = changed.forecast(request, asked.questions(), progress);
    Set<String> learned = base.model().learnedInputs().keySet();
    boolean comparable =
        !settings.isEmpty() && (learned.isEmpty() || learned.stream().anyMatch(base::knows));
    Forecast unchanged =
        comparable
            ? base.forecast(
                request, new Questions(0, null, asked.questions().ofClasses()), progress)
            : raw;
    Forecast forecast = error.correct(raw, unchanged);
    return new ForecastAnswer(
        forecast,
        comparable ? Difference.of(error.correct(unchanged, unchanged), forecast) : Map.of(),
        chances(forecast, conditions),
        passages);
  }

  private static Map<String, Double> chances(Forecast forecast, List<String> conditions) {
    Map<String, Double> chances = new LinkedHashMap<>();
    conditions.forEach(text -> chances.put(text, Conditions.parse(text).chance(forecast)));
    return chances;
  }

  /** Adds these answers to the JSON of the forecast. */
  public ObjectNode addTo(ObjectNode json) {
    Predicate<String> held = json.path("metrics")::has;
    only(differences, held)
        .forEach(
            (name, difference) ->
                json.withObjectProperty("differences")
                    .set(
                        name,
                        ResultJson.summary(difference.draws())
                            .put("se", difference.standardError())
                            .put("base_mean", difference.base())));
    chances.forEach(
        (condition, chance) -> json.withObjectProperty("chances").put(condition, chance));
    only(forecast.bands(), held)
        .forEach(
            (name, steps) -> {
              ArrayNode band =
                  json.withObjectProperty("bands")
                      .put("step", forecast.questions().step())
                      .withObjectProperty("metrics")
                      .putArray(name);
              steps.forEach(draws -> band.add(ResultJson.summary(draws)));
            });
    Finish finish = forecast.finish();
    if (finish != null) {
      json.putObject("entity")
          .put("id", finish.entity())
          .put("finishes", finish.finishes())
          .put("abandons", finish.abandons())
          .set("leaves_after", PassageAnswers.quantiles(finish::quantile));
    }
    passages.addTo(json);
    return json;
  }

  private static <T> Map<String, T> only(Map<String, T> all, Predicate<String> names) {
    Map<String, T> some = new LinkedHashMap<>(all);
    some.keySet().removeIf(names.negate());
    return some;
  }
}
