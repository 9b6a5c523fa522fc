package dev.gemel.app.internal.report;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.backtest.Forecaster;
import dev.gemel.twin.backtest.Report;
import dev.gemel.twin.backtest.Score;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;

/** Says in plain words which of a backtest's metrics can be trusted, and why the others cannot. */
final class BacktestVerdict {
  private static final int FEW_WINDOWS = 20;
  private static final int NAMED = 5;

  /** A rival is better if the twin's CRPS is this many times its own. */
  private static final double BEHIND = 1.1;

  private static final List<Forecaster> STATISTICAL =
      List.of(Forecaster.HISTORY, Forecaster.AR1, Forecaster.ANALOGS);

  /** A metric gets the first that applies. Each phrase takes the list of metrics. */
  enum Finding {
    OVERCONFIDENT("too narrow", "Do not trust the 90% intervals of ", ": they are too narrow."),
    BIASED("biased", "Allow for a bias in ", "."),
    BEATEN(
        "a rival is better",
        "A simple rival forecasts ",
        " better, so use the twin there for what-ifs alone."),
    CAUTIOUS("too wide", "The intervals of ", " are wider than they need be."),
    SOUND("trust it", "Trust ", ": the intervals hold, and no simple rival does clearly better.");

    final String label;
    private final String before;
    private final String after;

    Finding(String label, String before, String after) {
      this.label = label;
      this.before = before;
      this.after = after;
    }
  }

  private final Report report;

  BacktestVerdict(Report report) {
    this.report = report;
  }

  Score score(String metric, Forecaster forecaster) {
    return requireNonNull(requireNonNull(report.scores().get(metric)).get(forecaster));
  }

  Forecaster bestRival(String metric) {
    return Collections.min(
        STATISTICAL, Comparator.comparingDouble(rival -> score(metric, rival).crps()));
  }

  /** The twin's CRPS over the best rival's. */
  double ratio(String metric) {
    return score(metric, Forecaster.GEMEL).crps() / score(metric, bestRival(metric)).crps();
  }

  /** A share is off if it misses by a margin that matters, and by 2.5 standard errors. */
  Finding finding(String metric) {
    double[] pit = score(metric, Forecaster.GEMEL).pit();
    DoubleBinaryOperator margin =
        (share, least) -> Math.max(least, 2.5 * Math.sqrt(share * (1 - share) / report.scored()));
    if (score(metric, Forecaster.GEMEL).coverage() < 0.9 - margin.applyAsDouble(0.9, 0.06)) {
      return Finding.OVERCONFIDENT;
    } else if (Math.abs(below(metric) - 0.5) > margin.applyAsDouble(0.5, 0.15)) {
      return Finding.BIASED;
    } else if (ratio(metric) > BEHIND) {
      return Finding.BEATEN;
    }
    return pit[0] + pit[9] < 0.2 - margin.applyAsDouble(0.2, 0.1)
        ? Finding.CAUTIOUS
        : Finding.SOUND;
  }

  List<String> sentences(List<String> metrics) {
    List<String> sentences = new ArrayList<>();
    long sound =
        metrics.stream()
            .map(this::finding)
            .filter(it -> it == Finding.SOUND || it == Finding.CAUTIOUS)
            .count();
    sentences.add(
        report.scored() < FEW_WINDOWS
            ? "Do not rely on this twin yet: only "
                + report.scored()
                + " of its forecasts could be scored."
            : "Rely on this twin for "
                + (sound == metrics.size() ? "all" : sound == 0 ? "none" : sound)
                + " of its "
                + metrics.size()
                + " metrics, going by "
                + report.scored()
                + " forecasts of the past.");
    metrics.stream()
        .mapToDouble(metric -> Math.log(ratio(metric)))
        .filter(Double::isFinite)
        .average()
        .ifPresent(
            log ->
                sentences.add(
                    String.format(
                        Locale.ROOT,
                        "Over %d forecasts, the twin's error was %.2f times that of the best simple"
                            + " rival on each metric.",
                        report.scored(),
                        Math.exp(log))));
    if (report.scored() < FEW_WINDOWS) {
      sentences.add(
          "Those are too few to tell what to trust; give a longer log, or an earlier --from.");
      return sentences;
    }
    metrics.stream()
        .collect(Collectors.groupingBy(this::finding, TreeMap::new, Collectors.toList()))
        .forEach(
            (finding, all) ->
                sentences.add(
                    finding.before
                        + all.stream()
                            .limit(NAMED)
                            .map(metric -> metric + detail(metric, finding))
                            .collect(Collectors.joining(", "))
                        + (all.size() > NAMED ? " and " + (all.size() - NAMED) + " more" : "")
                        + finding.after));
    return sentences;
  }

  private String detail(String metric, Finding finding) {
    return switch (finding) {
      case OVERCONFIDENT ->
          " (held " + Amounts.percent(score(metric, Forecaster.GEMEL).coverage()) + ")";
      case BIASED ->
          below(metric) > 0.5
              ? " (too high " + Amounts.percent(below(metric)) + " of the time)"
              : " (too low " + Amounts.percent(1 - below(metric)) + " of the time)";
      case BEATEN -> " (" + bestRival(metric).label() + ")";
      case CAUTIOUS, SOUND -> "";
    };
  }

  /** The share of outcomes below the median. */
  private double below(String metric) {
    return StatUtils.sum(score(metric, Forecaster.GEMEL).pit(), 0, 5);
  }
}
