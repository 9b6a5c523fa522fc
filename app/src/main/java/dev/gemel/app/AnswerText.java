package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.app.internal.report.Amounts;
import dev.gemel.app.internal.report.TextTable;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.PassageAnswers;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.twin.forecast.Finish;
import dev.gemel.twin.forecast.FirstPassage;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.PassageTimes;
import dev.gemel.twin.internal.metric.EntityMetric;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** The further answers of a forecast, as tables for people. */
final class AnswerText {
  private static final List<String> BANDED =
      List.of(".mean_wait", ".mean_queue", "system.work_in_progress");
  private static final int MAX_ORDERS = 50;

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
                        && (isPercentile(name)
                            || (BANDED.stream().anyMatch(name::endsWith)
                                && !ResultText.isOfAClass(forecast, name)));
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
    return text + passages(asked.passages());
  }

  static boolean isPercentile(String metric) {
    return EntityMetric.isNamed(metric)
        && !metric.endsWith(".longest_wait")
        && !metric.endsWith(".waiting_age");
  }

  private static String passages(PassageAnswers answers) {
    StringBuilder text = new StringBuilder();
    answers
        .reached()
        .forEach(
            (count, reach) ->
                text.append(
                    "\n"
                        + count
                        + " is reached after "
                        + times(reach.after())
                        + ". The chance that it is within the horizon is "
                        + Amounts.percent(reach.chance())
                        + "."));
    FirstPassage.NewArrival arrival = answers.arrival();
    if (arrival != null) {
      text.append(
          arrival.turnedAway() == 1
              ? "\nOne who arrives now finds no place."
              : "\nOne who arrives now waits "
                  + times(arrival.waits())
                  + ", and leaves after "
                  + times(arrival.leavesAfter())
                  + "."
                  + (arrival.turnedAway() > 0
                      ? " The chance of finding no place is "
                          + Amounts.percent(arrival.turnedAway())
                          + "."
                      : ""));
    }
    if (!answers.orders().isEmpty()) {
      TextTable table =
          new TextTable(1, "order", "on time", "served", "leaves after", "90% interval");
      // Of many, those most at risk are shown.
      Stream<Map.Entry<String, FirstPassage.OrderOutcome>> orders =
          answers.orders().entrySet().stream();
      (answers.orders().size() > MAX_ORDERS
              ? orders
                  .sorted(Comparator.comparingDouble(order -> order.getValue().onTime()))
                  .limit(MAX_ORDERS)
              : orders)
          .forEach(
              each -> {
                FirstPassage.OrderOutcome order = each.getValue();
                table.row(
                    each.getKey().replaceAll("[\\p{Cc}\\p{Cf}]", "?"),
                    Double.isNaN(order.onTime()) ? "" : Amounts.percent(order.onTime()),
                    Amounts.percent(order.served()),
                    time(order.leavesAfter(), 0.5),
                    time(order.leavesAfter(), 0.05) + " to " + time(order.leavesAfter(), 0.95));
              });
      text.append(text.isEmpty() ? "\n" : "\n\n").append(table);
      if (answers.orders().size() > MAX_ORDERS) {
        text.append(
            "These are the "
                + MAX_ORDERS
                + " most at risk of "
                + answers.orders().size()
                + " orders; --json has all.");
      }
    }
    return text.toString();
  }

  private static String times(PassageTimes times) {
    return time(times, 0.5)
        + " (90% interval: "
        + time(times, 0.05)
        + " to "
        + time(times, 0.95)
        + ")";
  }

  private static String time(PassageTimes times, double p) {
    return Double.isFinite(times.quantile(p))
        ? DurationText.format(times.quantile(p))
        : "no end in sight";
  }
}
