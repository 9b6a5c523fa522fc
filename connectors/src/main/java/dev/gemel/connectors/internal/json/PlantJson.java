package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.PlantStatus;
import dev.gemel.twin.forecast.Snapshot;
import java.util.Map;
import java.util.TreeMap;

/** Adds what is known of a plant's machines to the JSON of a twin or a forecast. */
final class PlantJson {
  /** How far back a twin's {@code past} goes: one shift. */
  static final double SHIFT = 8 * 3600;

  private PlantJson() {}

  /** {@code seconds} is the length of the past window. */
  static void addStatus(
      ObjectNode json, Snapshot snapshot, Map<String, InputSummary> inputs, double seconds) {
    snapshot
        .plant()
        .machines(inputs)
        .forEach(
            (name, machine) -> {
              ObjectNode own = json.withObjectProperty("servers").putObject(name);
              machine.state().ifPresent(state -> own.put("state", state.label()));
              machine.since().ifPresent(since -> own.put("since", since.toString()));
              if (!machine.product().isEmpty()) {
                own.put("product", machine.product());
              }
              machine
                  .signals()
                  .forEach((signal, value) -> own.withObjectProperty("signals").put(signal, value));
              machine
                  .remainingLife()
                  .ifPresent(
                      life -> own.set("remaining_life", PassageAnswers.quantiles(life::quantile)));
            });
    snapshot
        .plant()
        .past(seconds)
        .ifPresent(
            past ->
                past.metrics()
                    .forEach(
                        json.putObject("past")
                                .put("from", past.from().toString())
                                .putObject("metrics")
                            ::put));
  }

  static void addOutlook(ObjectNode json, Forecast forecast) {
    new TreeMap<>(forecast.failures())
        .forEach(
            (name, times) ->
                json.withObjectProperty("servers")
                    .withObjectProperty(name)
                    .set("fails_after", PassageAnswers.quantiles(times::quantile)));
    PlantStatus.bottleneck(forecast)
        .forEach((station, chance) -> json.withObjectProperty("bottleneck").put(station, chance));
  }
}
