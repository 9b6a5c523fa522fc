package dev.gemel.app.internal.report;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.twin.backtest.Diagnosis;
import dev.gemel.twin.backtest.Forecaster;
import dev.gemel.twin.backtest.Report;
import dev.gemel.twin.backtest.Score;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/** Puts a backtest into words and plots. */
public final class BacktestDigest {
  private static final int MAX_PLOTTED = 8;
  private static final int MAX_WINDOWS = 120;

  /** Those that are plotted, in this order, from the busiest station on. */
  private static final List<String> PLOTTED =
      List.of(
          ".mean_wait",
          ".arrivals",
          ".completed",
          ".abandoned",
          ".mean_queue",
          ".work_in_progress");

  private final Digest digest;
  private final BacktestVerdict verdict;
  private final Diagnosis diagnosis;
  private final Model model;
  private final double horizon;

  private BacktestDigest(Model model, Report report, Diagnosis diagnosis, double horizon) {
    digest =
        new Digest(
            "Backtest of " + model.name() + ", " + DurationText.format(horizon) + " ahead",
            report.warnings());
    verdict = new BacktestVerdict(report);
    this.diagnosis = diagnosis;
    this.model = model;
    this.horizon = horizon;
  }

  public static Digest of(Model model, Report report, Diagnosis diagnosis, double horizon) {
    BacktestDigest page = new BacktestDigest(model, report, diagnosis, horizon);
    List<String> metrics =
        report.scores().keySet().stream().filter(name -> !diagnosis.leads(name).isEmpty()).toList();
    if (metrics.isEmpty()) {
      page.digest.say("No forecast could be scored.");
      return page.digest;
    }
    page.verdict.sentences(metrics).forEach(page.digest::say);
    page.digest.assuming(
        List.of(
            "Each forecast knew only the log up to its own time.",
            "The time to come is like the time that was scored."));
    List<String> plotted = page.plotted(metrics);
    page.tabulate(metrics);
    if (diagnosis.replays() > 0) {
      page.replays(metrics, plotted);
    }
    plotted.forEach(page::plot);
    return page.digest;
  }

  private List<String> plotted(List<String> metrics) {
    ToDoubleFunction<String> traffic =
        station ->
            metrics.contains(station + ".arrivals")
                ? windows(station + ".arrivals").stream().mapToDouble(Score.Window::actual).sum()
                : 0;
    return Stream.concat(
            Stream.concat(
                model.stationNames().stream()
                    .sorted(Comparator.comparingDouble(traffic).reversed())
                    .limit(1),
                Stream.of("system")),
            model.stationNames().stream().sorted(Comparator.comparingDouble(traffic).reversed()))
        .flatMap(owner -> PLOTTED.stream().map(key -> owner + key))
        .filter(metrics::contains)
        .distinct()
        .limit(MAX_PLOTTED)
        .toList();
  }

  private void tabulate(List<String> metrics) {
    digest.details(
        "Scores",
        List.of(
            "metric",
            "verdict",
            "error (CRPS)",
            "without the correction",
            "best rival",
            "twin over it",
            "90% interval held"),
        metrics.stream()
            .map(
                metric ->
                    List.of(
                        metric,
                        verdict.finding(metric).label,
                        Amounts.of(metric, verdict.score(metric, Forecaster.GEMEL).crps()),
                        Amounts.of(metric, verdict.score(metric, Forecaster.UNCORRECTED).crps()),
                        verdict.bestRival(metric).label(),
                        ratio(verdict.ratio(metric)),
                        Amounts.percent(verdict.score(metric, Forecaster.GEMEL).coverage()))));
    digest.details(
        "The twin's error over that of like days, by how far ahead",
        row(
            "metric",
            DoubleStream.of(leadEnds()).mapToObj(end -> "up to " + DurationText.format(end))),
        metrics.stream()
            .map(
                metric ->
                    row(metric, DoubleStream.of(skills(metric)).mapToObj(BacktestDigest::ratio))));
  }

  private void replays(List<String> metrics, List<String> plotted) {
    plotted.stream().limit(3).forEach(this::explain);
    digest.table(
        "The error of "
            + diagnosis.replays()
            + " replays with inputs known in advance, without the correction",
        row("CRPS, knowing", diagnosis.withKnown(metrics.get(0)).keySet().stream()),
        metrics.stream()
            .map(
                metric ->
                    row(
                        metric,
                        diagnosis.withKnown(metric).values().stream()
                            .map(crps -> Amounts.of(metric, crps)))));
  }

  private void explain(String metric) {
    Map<String, Double> errors = diagnosis.withKnown(metric);
    double usual = requireNonNull(errors.remove("nothing"));
    double left = requireNonNull(errors.remove("all")) / usual;
    Map.Entry<String, Double> best =
        Collections.min(errors.entrySet(), Map.Entry.comparingByValue());
    double saved = 1 - best.getValue() / usual;
    if (Double.isFinite(left) && left > 0.01) {
      digest.say(
          (saved > 0.1
                  ? "Knowing the "
                      + best.getKey()
                      + " would remove "
                      + Amounts.percent(saved)
                      + " of the error in "
                  : "No one input accounts for the error in ")
              + metric
              + (left < 1
                  ? "; with all inputs known "
                      + Amounts.percent(left)
                      + " stays, which is chance or missing from the model."
                  : "; it is no smaller with all inputs known, so something is missing from the"
                      + " model."));
    }
  }

  private void plot(String metric) {
    List<Score.Window> all = windows(metric);
    List<Score.Window> shown = all.subList(Math.max(0, all.size() - MAX_WINDOWS), all.size());
    Function<ToDoubleFunction<Score.Window>, double[]> series =
        value -> shown.stream().mapToDouble(value).toArray();
    double[] numbers = IntStream.rangeClosed(1, shown.size()).asDoubleStream().toArray();
    double[] highs = series.apply(Score.Window::q95);
    double[] actual = series.apply(Score.Window::actual);
    digest.plot(
        new Plot(
                metric,
                Axis.counting("forecast", shown.size()),
                Axis.around(Amounts.label(metric), highs, actual).fromZero())
            .band(numbers, series.apply(Score.Window::q05), highs)
            .line(numbers, series.apply(Score.Window::q50))
            .dots(numbers, actual),
        metric
            + " from "
            + time(shown.get(0))
            + " to "
            + time(shown.get(shown.size() - 1))
            + ", without closed hours: the median, the 90% interval, and the outcomes as dots.");
    double[] pit = verdict.score(metric, Forecaster.GEMEL).pit();
    digest.plot(
        new Plot(
                "calibration of " + metric,
                new Axis("the outcome's place in its forecast", 0, 1, false),
                Axis.around("share", pit, new double[] {0.2}).fromZero())
            .bars(IntStream.rangeClosed(0, 10).mapToDouble(i -> i / 10.0).toArray(), pit)
            .reference(new double[] {0, 1}, new double[] {0.1, 0.1}),
        "Calibration of "
            + metric
            + ". Level bars are right; high ends mean too narrow, and a slope means bias.");
    double[] skills = skills(metric);
    if (DoubleStream.of(skills).allMatch(Double::isFinite)) {
      double unit = horizon >= 7200 ? 3600 : 60;
      double[] ends = MathArrays.scale(1 / unit, leadEnds());
      digest.plot(
          new Plot(
                  "skill of " + metric,
                  new Axis(
                      unit == 60 ? "minutes ahead" : "hours ahead",
                      0,
                      1.05 * horizon / unit,
                      false),
                  Axis.around("error over that of like days", skills, new double[] {1.1})
                      .fromZero())
              .reference(new double[] {0, 1.05 * horizon / unit}, new double[] {1, 1})
              .line(ends, skills)
              .dots(ends, skills),
          "Skill on "
              + metric
              + " in each quarter of the horizon. Below the line, the twin beats like days.");
    }
  }

  private List<Score.Window> windows(String metric) {
    return verdict.score(metric, Forecaster.GEMEL).windows();
  }

  private double[] leadEnds() {
    return IntStream.rangeClosed(1, Diagnosis.STEPS)
        .mapToDouble(i -> i * horizon / Diagnosis.STEPS)
        .toArray();
  }

  private double[] skills(String metric) {
    return diagnosis.leads(metric).stream()
        .mapToDouble(lead -> lead.gemel() / lead.history())
        .toArray();
  }

  private String time(Score.Window window) {
    return DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm", Locale.ROOT)
        .format(Instant.ofEpochSecond((long) window.at()).atZone(model.zone()));
  }

  private static String ratio(double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%.2f", value) : "";
  }

  private static List<String> row(String first, Stream<String> others) {
    return Stream.concat(Stream.of(first), others).toList();
  }
}
