package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.output.Interval;
import dev.gemel.inference.output.Pooled;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.experiment.Analysis;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Puts an output analysis into words. */
public final class AnalysisDigest {
  private AnalysisDigest() {}

  public static Digest of(String title, Analysis analysis, double horizon) {
    Digest digest = new Digest(title, analysis.warnings());
    String metric = analysis.metric();
    String level = Amounts.exactPercent(analysis.confidence());
    String unit =
        switch (analysis.method()) {
          case REPLICATIONS -> "replications";
          case BATCH_MEANS -> "batches";
          case REGENERATIVE -> "cycles";
        };
    digest.say(
        metric
            + " is "
            + Amounts.of(metric, analysis.mean().estimate())
            + ", and from "
            + Amounts.between(metric, analysis.mean())
            + " with "
            + level
            + " confidence, by "
            + analysis.observations()
            + " "
            + unit
            + ".");
    digest.say(
        analysis.skipped() > 0
            ? "The first "
                + DurationText.format(analysis.skipped() * horizon)
                + " of each run were dropped as warm-up."
            : analysis.warmUp().isEmpty()
                ? "It does not settle within half a run."
                : analysis.warmUp().orElseThrow() == 0
                        || analysis.method() == Analysis.Method.REGENERATIVE
                    ? "No warm-up needs to be dropped."
                    : "It settles after about "
                        + DurationText.format(analysis.warmUp().orElseThrow() * horizon)
                        + ". If you want the steady state, --warmup auto drops that.");
    Map<String, Interval> rows = new LinkedHashMap<>(Map.of("mean", analysis.mean()));
    analysis
        .quantiles()
        .forEach(
            (share, interval) ->
                rows.put(Amounts.exactPercent(share) + " quantile of a run", interval));
    digest.table(
        "Estimates",
        List.of(metric, "estimate", level + " interval"),
        rows.entrySet().stream()
            .map(
                row ->
                    List.of(
                        row.getKey(),
                        Amounts.of(metric, row.getValue().estimate()),
                        Amounts.between(metric, row.getValue()))));
    Pooled pooled = analysis.pooled();
    if (pooled != null) {
      Map<String, Interval> posterior = new LinkedHashMap<>();
      BiConsumer<String, Draws> add =
          (name, draws) ->
              posterior.put(
                  name,
                  new Interval(
                      draws.quantile(0.5),
                      draws.quantile((1 - analysis.confidence()) / 2),
                      draws.quantile((1 + analysis.confidence()) / 2)));
      add.accept("pooled mean", pooled.mean());
      add.accept("sd between replications", pooled.between());
      add.accept("sd of a tenth of a run", pooled.within());
      add.accept("true mean of one replication", pooled.next());
      digest.table(
          "Hierarchical summary",
          List.of("posterior", "median", level + " credible"),
          posterior.entrySet().stream()
              .map(
                  row ->
                      List.of(
                          row.getKey(),
                          Amounts.of(metric, row.getValue().estimate()),
                          Amounts.between(metric, row.getValue()))));
      if (Amounts.isDuration(metric)) {
        digest.say(
            "The pooled mean counts each run alike. The mean above counts each entity alike, so"
                + " busy runs weigh more.");
      }
      if (posterior.values().stream().anyMatch(interval -> interval.low() < 0)) {
        digest.say(
            "The hierarchical summary assumes normal batches, and reaches below 0. So they are"
                + " skewed: trust the quantiles for a single run.");
      }
      rows.putAll(posterior);
    }
    digest.record("metric", "quantity", "estimate", "low", "high");
    rows.forEach(
        (name, interval) ->
            digest.record(metric, name, interval.estimate(), interval.low(), interval.high()));
    digest.plot(
        analysis.welchPlot("hours", horizon / 3600),
        "Welch's plot: the metric through a run, averaged over several (shaded) and smoothed"
            + " (line). An upright line marks the cut of MSER-5.");
    if (!analysis.values().isEmpty()) {
      digest.plot(
          Plot.histogram(
              Amounts.label(metric),
              analysis.values().stream().mapToDouble(value -> value).toArray()),
          "The values of the " + unit + ".");
    }
    return digest;
  }
}
