package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.backtest.Diagnosis;
import dev.gemel.twin.backtest.Forecaster;
import dev.gemel.twin.backtest.Report;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import java.util.Arrays;

/** The JSON of a backtest. */
public final class BacktestJson {
  private BacktestJson() {}

  public static ObjectNode of(Report report, Request request, EventCounts counts) {
    ObjectNode json = ResultJson.object().put("from", report.from().toString());
    ResultJson.addRequest(json, request);
    json.put("forecasts", report.forecasts()).put("scored", report.scored());
    ObjectNode metrics = json.putObject("metrics");
    report
        .scores()
        .forEach(
            (metric, row) -> {
              ObjectNode forecasters = metrics.putObject(metric);
              row.forEach(
                  (forecaster, score) -> {
                    ObjectNode marks =
                        forecasters
                            .putObject(forecaster.label())
                            .put("crps", score.crps())
                            .put("coverage", score.coverage());
                    Arrays.stream(score.pit()).forEach(marks.putArray("pit")::add);
                  });
            });
    ObjectNode ratios = json.putObject("crps_ratio");
    Forecaster.RIVALS.forEach(
        rival -> report.ratioTo(rival).ifPresent(ratio -> ratios.put(rival.label(), ratio)));
    ResultJson.addCounts(json, counts);
    return ResultJson.addTexts(json, "warnings", report.warnings());
  }

  /** Adds a diagnosis to the JSON of its report. */
  public static ObjectNode with(Diagnosis diagnosis, Report report, ObjectNode json) {
    ObjectNode leads = json.putObject("crps_by_lead");
    ObjectNode replays = json.put("replayed", diagnosis.replays()).putObject("crps_knowing");
    for (String metric : report.scores().keySet()) {
      diagnosis
          .leads(metric)
          .forEach(
              lead ->
                  leads
                      .withArrayProperty(metric)
                      .addObject()
                      .put("gemel", lead.gemel())
                      .put("history", lead.history()));
      diagnosis
          .withKnown(metric)
          .forEach((known, crps) -> replays.withObjectProperty(metric).put(known, crps));
    }
    return json;
  }
}
