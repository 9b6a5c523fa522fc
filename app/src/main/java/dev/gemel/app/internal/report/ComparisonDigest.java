package dev.gemel.app.internal.report;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.output.Interval;
import dev.gemel.twin.experiment.Comparison;
import dev.gemel.twin.experiment.Runs;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts a comparison into words. */
public final class ComparisonDigest {
  private static final int MAX_HISTOGRAMS = 5;
  private static final int BINS = 30;
  private static final double SURE = 0.8;

  /** About so many characters fit along a plot. */
  private static final int AXIS_WIDTH = 64;

  private ComparisonDigest() {}

  public static Digest of(String title, Comparison comparison) {
    Digest digest = new Digest(title, comparison.warnings());
    String metric = comparison.metric();
    String level = Amounts.exactPercent(comparison.confidence());
    List<Map.Entry<String, Comparison.Entry>> ranked =
        comparison.scenarios().entrySet().stream()
            .sorted(
                Comparator.comparingDouble(
                    each ->
                        each.getKey().equals(comparison.best())
                            ? -1
                            : Math.abs(each.getValue().paired().estimate())))
            .toList();
    Comparison.Entry best = ranked.get(0).getValue();
    digest.say(
        (best.chanceOfBest() >= SURE
                ? "Choose " + comparison.best()
                : "It is a close call, but choose " + comparison.best())
            + ": it has the "
            + (comparison.maximized() ? "greatest " : "least ")
            + metric
            + ", "
            + Amounts.of(metric, best.mean().estimate())
            + " against "
            + Amounts.of(metric, ranked.get(1).getValue().mean().estimate())
            + " for "
            + ranked.get(1).getKey()
            + ", and the chance that it is truly the best is "
            + (best.chanceOfBest() > 0.99 ? "over 99%" : Amounts.percent(best.chanceOfBest()))
            + ".");
    digest.say(
        comparison.decided()
            ? "With "
                + level
                + " confidence no other is better by "
                + Amounts.of(metric, comparison.indifference().orElseThrow())
                + " or more."
            : "That is by the means of these runs, with no guarantee.");
    digest.table(
        "Scenarios",
        List.of(
            "scenario",
            "runs",
            "mean",
            level + " interval",
            "less the best, paired",
            "chance of being best"),
        ranked.stream()
            .map(
                each ->
                    List.of(
                        each.getKey(),
                        Integer.toString(each.getValue().runs().count()),
                        Amounts.of(metric, each.getValue().mean().estimate()),
                        Amounts.between(metric, each.getValue().mean()),
                        each.getKey().equals(comparison.best())
                            ? ""
                            : Amounts.between(metric, each.getValue().paired()),
                        Amounts.percent(each.getValue().chanceOfBest()))));
    digest.table(
        "What pairing saved",
        List.of("scenario", "less the best, Welch", "variance saved by pairing"),
        ranked.stream()
            .skip(1)
            .map(
                each ->
                    List.of(
                        each.getKey(),
                        Amounts.between(metric, each.getValue().welch()),
                        Amounts.percent(each.getValue().varianceSaved()))));
    digest.details(
        "Settings",
        List.of("scenario", "settings"),
        ranked.stream()
            .map(each -> List.of(each.getKey(), String.join(" ", each.getValue().settings()))));
    digest.details(
        "Means of all metrics",
        Stream.concat(Stream.of("metric"), ranked.stream().map(Map.Entry::getKey)).toList(),
        ranked.get(0).getValue().runs().metrics().stream()
            .map(
                name ->
                    Stream.concat(
                            Stream.of(name),
                            ranked.stream()
                                .map(each -> each.getValue().runs())
                                .map(
                                    runs ->
                                        runs.metrics().contains(name)
                                            ? Amounts.of(name, runs.draws(name).mean())
                                            : ""))
                        .toList()));
    digest.record(
        "scenario",
        "best",
        "probability_best",
        "replications",
        "metric",
        "mean",
        "low",
        "high",
        "q05",
        "q95");
    ranked.forEach(
        each ->
            each.getValue()
                .runs()
                .metrics()
                .forEach(
                    name -> {
                      Runs runs = each.getValue().runs();
                      Interval mean = runs.mean(name, comparison.confidence());
                      digest.record(
                          each.getKey(),
                          each.getKey().equals(comparison.best()),
                          each.getValue().chanceOfBest(),
                          runs.count(),
                          name,
                          mean.estimate(),
                          mean.low(),
                          mean.high(),
                          runs.draws(name).quantile(0.05),
                          runs.draws(name).quantile(0.95));
                    }));
    List<String> names = ranked.stream().map(Map.Entry::getKey).toList();
    for (int first = 0; first < names.size(); first += MAX_HISTOGRAMS) {
      digest.plot(
          intervals(
              metric, ranked.stream().map(each -> each.getValue().mean()).toList(), names, first),
          "The mean "
              + metric
              + " of "
              + String.join(
                  ", ", names.subList(first, Math.min(names.size(), first + MAX_HISTOGRAMS)))
              + ", with "
              + level
              + " intervals.");
    }
    histograms(
        digest,
        metric,
        names,
        ranked.stream()
            .limit(MAX_HISTOGRAMS)
            .map(each -> each.getValue().runs().draws(metric).values())
            .toList());
    return digest;
  }

  /** All have the same bins and the same axes. */
  private static void histograms(
      Digest digest, String metric, List<String> names, List<double[]> values) {
    Axis range = Axis.spanning(Amounts.label(metric), values.toArray(double[][]::new));
    double[] edges =
        IntStream.rangeClosed(0, BINS).mapToDouble(i -> range.at((double) i / BINS)).toArray();
    double[][] shares = new double[values.size()][BINS];
    for (int i = 0; i < shares.length; i++) {
      for (double value : values.get(i)) {
        shares[i][
                (int)
                    Math.min(
                        BINS - 1, BINS * (value - range.from()) / (range.to() - range.from()))] +=
            1.0 / values.get(i).length;
      }
    }
    for (int i = 0; i < shares.length; i++) {
      digest.plot(
          new Plot(
                  names.get(i),
                  range,
                  Axis.around("share of the runs of " + names.get(i), shares).fromZero())
              .bars(edges, shares[i]),
          "The runs of " + names.get(i) + ", on the same scales as the others.");
    }
  }

  /** A few of the scenarios, on the scale of them all. */
  private static Plot intervals(String metric, List<Interval> all, List<String> names, int first) {
    List<Interval> means = all.subList(first, Math.min(all.size(), first + MAX_HISTOGRAMS));
    int room = AXIS_WIDTH / means.size();
    Map<Double, String> ticks = new TreeMap<>();
    Plot plot =
        new Plot(
            metric,
            Axis.counting("scenario", means.size()),
            Axis.around(
                Amounts.label(metric),
                all.stream()
                    .flatMapToDouble(mean -> DoubleStream.of(mean.low(), mean.high()))
                    .toArray()));
    for (int i = 0; i < means.size(); i++) {
      String name = names.get(first + i);
      ticks.put(i + 1.0, name.length() > room ? name.substring(0, room - 1) + "…" : name);
      plot.line(new double[] {i + 1, i + 1}, new double[] {means.get(i).low(), means.get(i).high()})
          .dots(new double[] {i + 1}, new double[] {means.get(i).estimate()});
    }
    return plot.labelled(ticks);
  }
}
