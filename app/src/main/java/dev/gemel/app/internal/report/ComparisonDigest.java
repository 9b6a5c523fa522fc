package dev.gemel.app.internal.report;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.output.Interval;
import dev.gemel.twin.experiment.Comparison;
import dev.gemel.twin.experiment.Runs;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts a comparison into words. */
public final class ComparisonDigest {
  private static final int MAX_HISTOGRAMS = 5;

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
    digest.say(
        comparison.best()
            + " has the "
            + (comparison.maximized() ? "greatest " : "least ")
            + metric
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
    digest.plot(
        intervals(metric, ranked.stream().map(each -> each.getValue().mean()).toList()),
        "Means with "
            + level
            + " intervals: "
            + IntStream.range(0, ranked.size())
                .mapToObj(i -> (i + 1) + " is " + ranked.get(i).getKey())
                .collect(Collectors.joining(", "))
            + ".");
    ranked.stream()
        .limit(MAX_HISTOGRAMS)
        .forEach(
            each ->
                digest.plot(
                    Plot.histogram(
                        Amounts.label(metric), each.getValue().runs().draws(metric).values()),
                    "The runs of " + each.getKey() + "."));
    return digest;
  }

  private static Plot intervals(String metric, List<Interval> means) {
    Plot plot =
        new Plot(
            metric,
            Axis.counting("scenario", means.size()),
            Axis.around(
                Amounts.label(metric),
                means.stream()
                    .flatMapToDouble(mean -> DoubleStream.of(mean.low(), mean.high()))
                    .toArray()));
    for (int i = 0; i < means.size(); i++) {
      plot.line(new double[] {i + 1, i + 1}, new double[] {means.get(i).low(), means.get(i).high()})
          .dots(new double[] {i + 1}, new double[] {means.get(i).estimate()});
    }
    return plot;
  }
}
