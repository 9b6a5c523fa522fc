package dev.gemel.app;

import dev.gemel.app.internal.report.Amounts;
import dev.gemel.app.internal.report.TextTable;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.backtest.Forecaster;
import dev.gemel.twin.backtest.Report;
import dev.gemel.twin.forecast.ChangeWarnings;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.WearInput;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;

/** Results as tables for people. */
final class ResultText {
  private static final int MAX_BY_CLASS = 15;

  private ResultText() {}

  static String forecast(Forecast forecast) {
    Snapshot from = forecast.from();
    Map<String, InputSummary> summaries =
        from.inputs(from.model().stations().size() * from.model().sources().size() <= MAX_BY_CLASS);
    TextTable state = new TextTable(1, "station", "waiting", "in service");
    from.state()
        .forEach((station, held) -> state.row(station, "" + held.waiting(), "" + held.inService()));
    return heading(
            forecast,
            "the "
                + DurationText.format(forecast.request().horizon())
                + " after "
                + time(from.at(), from.model()))
        + (from.state().isEmpty() ? "" : "\n" + state)
        + rules(from)
        + "\n"
        + inputs(from, summaries)
        + changes(from)
        + "\n"
        + metrics(forecast)
        + PlantText.of(forecast, summaries);
  }

  static String simulation(Forecast forecast) {
    Request request = forecast.request();
    String warmup =
        request.warmup() > 0
            ? " after a warm-up of " + DurationText.format(request.warmup())
            : " from empty";
    return heading(
            forecast,
            DurationText.format(request.horizon()) + warmup + ", " + forecast.events() + " events")
        + "\n"
        + metrics(forecast)
        + PlantText.of(forecast, Map.of());
  }

  static String backtest(Model model, Report report) {
    TextTable table =
        new TextTable(2, "metric", "forecaster", "CRPS", "90% covers", "PIT, % in each tenth");
    report
        .scores()
        .forEach(
            (metric, row) ->
                row.forEach(
                    (forecaster, score) ->
                        table.rowIf(
                            model.stations().size() * model.sources().size() <= MAX_BY_CLASS
                                || !isOfAClass(model, metric),
                            forecaster == Forecaster.GEMEL ? metric : "",
                            forecaster.label(),
                            Amounts.of(metric, score.crps()),
                            Amounts.percent(score.coverage()),
                            Arrays.stream(score.pit())
                                .mapToObj(
                                    share ->
                                        String.format(Locale.ROOT, "%2d", Math.round(100 * share)))
                                .collect(Collectors.joining(" ")))));
    StringJoiner ratios =
        new StringJoiner(
                ", ",
                "\nThe twin's CRPS over each rival's (geometric mean; below 1 is better): ",
                "")
            .setEmptyValue("");
    Forecaster.RIVALS.forEach(
        rival ->
            report
                .ratioTo(rival)
                .ifPresent(
                    ratio ->
                        ratios.add(String.format(Locale.ROOT, "%s %.2f", rival.label(), ratio))));
    return model.name()
        + ": "
        + report.forecasts()
        + " forecasts from "
        + time(report.from(), model)
        + ", "
        + report.scored()
        + " of them scored\n\n"
        + (report.scores().isEmpty() ? "" : table.toString() + ratios);
  }

  static String interval(Draws draws, DoubleFunction<String> format) {
    return format.apply(draws.quantile(0.05)) + " to " + format.apply(draws.quantile(0.95));
  }

  private static String heading(Forecast forecast, String what) {
    return forecast.from().model().name()
        + ": "
        + what
        + " ("
        + forecast.request().replications()
        + (forecast.request().replications() == 1 ? " run, seed " : " runs, seed ")
        + forecast.request().seed()
        + ")\n";
  }

  private static TextTable inputs(Snapshot snapshot, Map<String, InputSummary> summaries) {
    TextTable table =
        new TextTable(2, "input", "family", "its mean", "90% interval", "observations");
    summaries.forEach(
        (name, input) -> {
          if (snapshot.model().stations().size() * snapshot.model().sources().size() > MAX_BY_CLASS
              && isOfAClass(snapshot.model(), name)) {
            return;
          }
          String seen = input.doubtful() ? "" + input.observations() : "given";
          DoubleFunction<String> format =
              InputRegistry.unit(name) == Unit.COUNT
                  ? DurationText::figures
                  : InputRegistry.unit(name) == Unit.SHARE
                      ? value -> DurationText.figures(100 * value) + "%"
                      : value -> (value < 0 ? "-" : "") + DurationText.format(Math.abs(value));
          if (input.mean() != null) {
            table.row(
                name,
                input.family(),
                format.apply(input.mean().quantile(0.5)),
                seen.equals("given") ? "" : interval(input.mean(), format),
                seen);
          }
          input
              .shares()
              .forEach(
                  (target, share) ->
                      table.rowIf(
                          input.shares().size() <= 8 || share.mean() >= 0.02,
                          name + "." + target,
                          "share",
                          Amounts.percent(share.mean()),
                          interval(share, Amounts::percent),
                          seen));
          // A class shares its station's effects.
          if (!isOfAClass(snapshot.model(), name)) {
            input
                .values()
                .forEach(
                    (label, value) ->
                        table.rowIf(
                            !label.startsWith(WearInput.REMAINING),
                            name + ": " + label,
                            "",
                            DurationText.figures(value.quantile(0.5)),
                            interval(value, DurationText::figures),
                            seen));
          }
        });
    return table;
  }

  private static TextTable metrics(Forecast forecast) {
    boolean corrected =
        forecast.metrics().values().stream().anyMatch(outcome -> outcome.uncorrected() != null);
    int columns = corrected ? 9 : 7;
    TextTable table =
        new TextTable(
            1,
            Arrays.copyOf(
                new String[] {
                  "metric",
                  "mean",
                  "median",
                  "90% interval",
                  "chance",
                  "lack of knowledge",
                  "mostly of",
                  "model error",
                  "uncorrected mean"
                },
                columns));
    forecast
        .metrics()
        .forEach(
            (name, outcome) -> {
              Draws draws = outcome.draws();
              double total =
                  outcome.variance().aleatory()
                      + outcome.variance().epistemic()
                      + outcome.modelErrorVariance();
              DoubleFunction<String> share = part -> total > 0 ? Amounts.percent(part / total) : "";
              Draws raw = outcome.uncorrected();
              String[] cells = {
                name,
                Amounts.of(name, draws.mean()),
                Amounts.of(name, draws.quantile(0.5)),
                interval(draws, value -> Amounts.of(name, value)),
                share.apply(outcome.variance().aleatory()),
                share.apply(outcome.variance().epistemic()),
                leadingInput(outcome),
                raw == null ? "" : share.apply(outcome.modelErrorVariance()),
                raw == null ? "" : Amounts.of(name, raw.mean())
              };
              table.rowIf(
                  isShown(forecast, name)
                      && !PlantText.hasShare(forecast.from().model(), name)
                      && (draws.mean() != 0 || !isOfAClass(forecast, name)),
                  Arrays.copyOf(cells, columns));
            });
    return table;
  }

  /** The input whose data would narrow a forecast most, and its share of the lack of knowledge. */
  private static String leadingInput(Forecast.Outcome outcome) {
    return outcome.epistemicByInput().entrySet().stream()
        .findFirst()
        .map(
            part ->
                part.getKey()
                    + " "
                    + Amounts.percent(part.getValue() / outcome.variance().epistemic()))
        .orElse("");
  }

  private static String rules(Snapshot snapshot) {
    List<PolicyState.RuleStatus> statuses = snapshot.policy().statuses();
    return statuses.isEmpty()
        ? ""
        : statuses.stream()
            .filter(PolicyState.RuleStatus::inForce)
            .map(PolicyState.RuleStatus::name)
            .collect(
                () ->
                    new StringJoiner(", ", "\nRules in force: ", "\n")
                        .setEmptyValue("\nNo rule is in force.\n"),
                StringJoiner::add,
                StringJoiner::merge)
            .toString();
  }

  /** A line for the latest change of each input that has had one. */
  private static String changes(Snapshot snapshot) {
    StringBuilder lines = new StringBuilder();
    snapshot
        .changes()
        .forEach(
            (input, all) -> {
              if (!all.isEmpty()) {
                lines
                    .append(
                        ChangeWarnings.describe(snapshot.model(), input, all.get(all.size() - 1)))
                    .append('\n');
              }
            });
    return lines.isEmpty() ? "" : "\n" + lines;
  }

  /** A large model's table leaves the classes to the JSON. */
  static boolean isShown(Forecast forecast, String metric) {
    Model model = forecast.from().model();
    return model.stations().size() * model.sources().size() <= MAX_BY_CLASS
        || !isOfAClass(model, metric)
        || model.metrics().contains(metric);
  }

  static boolean isOfAClass(Forecast forecast, String metric) {
    return isOfAClass(forecast.from().model(), metric);
  }

  private static boolean isOfAClass(Model model, String name) {
    String owner = name.substring(0, Math.max(0, name.lastIndexOf('.')));
    return !model.stationNames().contains(owner)
        && model.sourceNames().stream()
            .anyMatch(source -> owner.endsWith("." + source) || owner.endsWith("[" + source + "]"));
  }

  static String time(Instant instant, Model model) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(instant.atZone(model.zone()));
  }
}
