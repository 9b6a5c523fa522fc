package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.app.internal.report.Amounts;
import dev.gemel.app.internal.report.TextTable;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.flow.MachineState;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.PassageTimes;
import dev.gemel.twin.forecast.PlantStatus;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.metric.MachineMetric;
import dev.gemel.twin.model.Model;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A plant's machines, as tables for people. */
final class PlantText {
  private static final int MAX_MACHINES = 40;

  /** The metrics that stand in a table of their own, one row for each station. */
  private static final List<String> SHARES =
      List.of(
          "running",
          "starved",
          "blocked",
          "down",
          "changeover",
          "planned",
          "availability",
          "performance",
          "quality",
          "oee",
          "bottleneck");

  private PlantText() {}

  /** Whether the table of metrics leaves this one to the table of shares. */
  static boolean hasShare(Model model, String metric) {
    return !model.metrics().contains(metric)
        && MachineMetric.isNamed(metric)
        && SHARES.contains(metric.substring(metric.lastIndexOf('.') + 1));
  }

  static String of(Forecast forecast, Map<String, InputSummary> inputs) {
    Snapshot from = forecast.from();
    Map<String, Double> ahead = new HashMap<>();
    forecast.metrics().forEach((name, outcome) -> ahead.put(name, outcome.draws().mean()));
    return from.plant()
            .past(forecast.request().horizon())
            .map(
                past ->
                    shares(
                        "since " + ResultText.time(past.from(), from.model()),
                        from.model(),
                        past.metrics()))
            .orElse("")
        + (from.model().isPlant() ? shares("ahead", from.model(), ahead) : "")
        + bottleneck(forecast)
        + machines(forecast, inputs);
  }

  private static String shares(String title, Model model, Map<String, Double> values) {
    List<String> columns =
        SHARES.stream()
            .filter(
                key ->
                    model.stationNames().stream()
                        .anyMatch(station -> values.containsKey(station + "." + key)))
            .toList();
    TextTable table =
        new TextTable(1, Stream.concat(Stream.of(title), columns.stream()).toArray(String[]::new));
    for (String station : model.stationNames()) {
      table.rowIf(
          values.containsKey(station + ".running"),
          Stream.concat(
                  Stream.of(station),
                  columns.stream()
                      .map(
                          key ->
                              Optional.ofNullable(values.get(station + "." + key))
                                  .map(Amounts::percent)
                                  .orElse("")))
              .toArray(String[]::new));
    }
    return "\n" + table;
  }

  private static String bottleneck(Forecast forecast) {
    String chances =
        PlantStatus.bottleneck(forecast).entrySet().stream()
            .filter(each -> each.getValue() >= 0.005)
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .map(each -> each.getKey() + " " + Amounts.percent(each.getValue()))
            .collect(Collectors.joining(", "));
    return chances.isEmpty() || forecast.from().model().stations().size() == 1
        ? ""
        : "\nThe chance of being the bottleneck: " + chances + ".\n";
  }

  /** Of many machines, those that will fail first. */
  private static String machines(Forecast forecast, Map<String, InputSummary> inputs) {
    Map<String, PlantStatus.MachineStatus> all = forecast.from().plant().machines(inputs);
    TextTable table =
        new TextTable(
            3,
            "machine",
            "state",
            "signals",
            "life left",
            "90% interval",
            "fails after",
            "90% interval");
    Stream<String> names = all.keySet().stream();
    ToDoubleFunction<String> soonest =
        name ->
            requireNonNull(all.get(name))
                .remainingLife()
                .map(life -> life.quantile(0.5))
                .orElse(Double.POSITIVE_INFINITY);
    for (String name :
        (all.size() > MAX_MACHINES
                ? names.sorted(Comparator.comparingDouble(soonest)).limit(MAX_MACHINES)
                : names)
            .toList()) {
      PlantStatus.MachineStatus machine = requireNonNull(all.get(name));
      Optional<PassageTimes> fails =
          Optional.ofNullable(forecast.failures().get(name))
              .filter(times -> Double.isFinite(times.quantile(0.05)));
      table.row(
          name.replaceAll("[\\p{Cc}\\p{Cf}]", "?"),
          machine.state().map(MachineState::label).orElse(""),
          machine.signals().entrySet().stream()
              .map(
                  signal ->
                      signal.getKey()
                          + " "
                          + (signal.getValue() < 0 ? "-" : "")
                          + DurationText.figures(Math.abs(signal.getValue())))
              .collect(Collectors.joining(", ")),
          machine.remainingLife().map(life -> DurationText.format(life.quantile(0.5))).orElse(""),
          machine
              .remainingLife()
              .map(life -> ResultText.interval(life, DurationText::format))
              .orElse(""),
          fails.map(times -> after(times, 0.5)).orElse(""),
          fails.map(times -> after(times, 0.05) + " to " + after(times, 0.95)).orElse(""));
    }
    return all.isEmpty()
        ? ""
        : "\n"
            + table
            + (all.size() > MAX_MACHINES
                ? "These are " + MAX_MACHINES + " of " + all.size() + " machines; --json has all.\n"
                : "");
  }

  private static String after(PassageTimes times, double p) {
    return Double.isFinite(times.quantile(p)) ? DurationText.format(times.quantile(p)) : "later";
  }
}
