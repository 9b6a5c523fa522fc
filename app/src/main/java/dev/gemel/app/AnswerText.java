package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.app.internal.report.Amounts;
import dev.gemel.app.internal.report.TextTable;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.twin.forecast.Finish;
import dev.gemel.twin.forecast.Forecast;
import java.util.List;
import java.util.function.DoubleFunction;

/** The further answers of a forecast, as tables for people. */
final class AnswerText {
  private static final List<String> BANDED =
      List.of(".mean_wait", ".mean_queue", "system.work_in_progress");

  private AnswerText() {}

  static String of(ForecastAnswer asked) {
    Forecast forecast = asked.forecast();
    StringBuilder text = new StringBuilder();
    if (!asked.differences().isEmpty()) {
      TextTable table =
          new TextTable(1, "what the change does", "before", "difference", "its se", "90% of runs");
      asked
          .differences()
          .forEach(
              (name, difference) -> {
                if (difference.draws().sd() + Math.abs(difference.draws().mean()) > 0
                    && ResultText.isShown(forecast, name)) {
                  DoubleFunction<String> signed =
                      value -> (value < 0 ? "-" : "+") + Amounts.of(name, Math.abs(value));
                  table.row(
                      name,
                      Amounts.of(name, difference.base()),
                      signed.apply(difference.draws().mean()),
                      Amounts.of(name, difference.standardError()),
                      ResultText.interval(difference.draws(), signed));
                }
              });
      text.append('\n').append(table);
    }
    if (!forecast.bands().isEmpty()) {
      TextTable table = new TextTable(2, "over time", "until", "median", "90% interval");
      forecast
          .bands()
          .forEach(
              (name, steps) -> {
                for (int i = 0;
                    i < steps.size()
                        && BANDED.stream().anyMatch(name::endsWith)
                        && !ResultText.isOfAClass(forecast, name);
                    i++) {
                  table.row(
                      i == 0 ? name : "",
                      "+"
                          + DurationText.format(
                              Math.min(
                                  forecast.request().horizon(),
                                  (i + 1) * forecast.questions().step())),
                      Amounts.of(name, steps.get(i).quantile(0.5)),
                      ResultText.interval(steps.get(i), value -> Amounts.of(name, value)));
                }
              });
      text.append('\n').append(table);
    }
    asked
        .chances()
        .forEach(
            (condition, chance) ->
                text.append("\nThe chance of ")
                    .append(condition)
                    .append(" is ")
                    .append(DurationText.figures(100 * chance))
                    .append("%."));
    Finish finish = forecast.finish();
    if (finish != null) {
      DoubleFunction<String> after =
          p ->
              Double.isFinite(finish.quantile(p))
                  ? DurationText.format(finish.quantile(p))
                  : "more than the horizon";
      text.append(
          "\n"
              + quote(finish.entity())
              + " leaves after "
              + after.apply(0.5)
              + " (90% interval: "
              + after.apply(0.05)
              + " to "
              + after.apply(0.95)
              + "). Within the horizon it finishes with a chance of "
              + Amounts.percent(finish.finishes())
              + ", and leaves unserved with "
              + Amounts.percent(finish.abandons())
              + ".");
    }
    return text.toString();
  }
}
