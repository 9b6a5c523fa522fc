package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.roster.Baseline;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts a plan into words. */
public final class OptimumDigest {
  private OptimumDigest() {}

  /** The measured window begins at {@code start}. */
  public static Digest of(
      String title,
      Optimum optimum,
      Optional<Baseline> today,
      ZonedDateTime start,
      double horizon) {
    Digest digest = new Digest(title, optimum.warnings());
    digest.say(
        optimum.met()
            ? "Use "
                + optimum.plan().entrySet().stream()
                    .map(each -> range(each.getValue()) + " for " + each.getKey())
                    .collect(Collectors.joining(" and "))
                + ": the chance of "
                + spelled(optimum.targets())
                + " is then "
                + Amounts.exactPercent(optimum.chance().estimate())
                + today
                    .map(it -> ", against " + Amounts.percent(it.chance()) + " as things are")
                    .orElse("")
                + "."
            : "Relax the target, or allow more.");
    digest.say(outcome(optimum) + ".");
    digest.say(
        "In "
            + optimum.runs().count()
            + " fresh runs of "
            + (optimum.met() ? "it" : "the nearest plan, below,")
            + " that held in "
            + Amounts.exactPercent(optimum.chance().estimate())
            + " ("
            + Amounts.exactPercent(optimum.chance().low())
            + " to "
            + Amounts.exactPercent(optimum.chance().high())
            + "). It costs "
            + DurationText.figures(optimum.cost() * horizon / 3600)
            + ", in hours times prices. "
            + optimum.tried()
            + " plans were tried.");
    int periods = optimum.plan().values().iterator().next().size();
    IntFunction<ZonedDateTime> from = i -> start.plusNanos(Math.round(1e9 * i * optimum.period()));
    Map<String, List<Double>> onDuty = today.map(Baseline::servers).orElse(Map.of());
    Map<String, IntFunction<String>> columns = new LinkedHashMap<>();
    columns.put(
        "from",
        i -> DateTimeFormatter.ofPattern("EEE HH:mm", Locale.ENGLISH).format(from.apply(i)));
    optimum.plan().forEach((path, counts) -> columns.put(path, i -> counts.get(i).toString()));
    onDuty.forEach(
        (path, means) ->
            columns.put(
                onDuty.size() == 1 ? "today" : path + " today",
                i -> String.format(Locale.ROOT, "%.1f", means.get(i))));
    digest.table(
        "Plan",
        List.copyOf(columns.keySet()),
        IntStream.range(0, periods)
            .mapToObj(i -> columns.values().stream().map(column -> column.apply(i)).toList()));
    List<String> aimed = optimum.targets().stream().map(Condition::metric).distinct().toList();
    Function<String, List<String>> row =
        name -> {
          Draws draws = optimum.runs().draws(name);
          return List.of(
              name,
              Amounts.of(name, draws.mean()),
              Amounts.between(name, draws.quantile(0.05), draws.quantile(0.95)));
        };
    digest.table(
        "Targets under the plan",
        List.of("metric", "mean", "90% of runs"),
        aimed.stream().map(row));
    digest.details(
        "All metrics under the plan",
        List.of("metric", "mean", "90% of runs"),
        optimum.runs().metrics().stream().map(row));
    digest.record("path", "from", "value", "met");
    optimum
        .plan()
        .forEach(
            (path, counts) -> {
              for (int i = 0; i < periods; i++) {
                digest.record(path, from.apply(i).toOffsetDateTime(), counts.get(i), optimum.met());
              }
              digest.plot(
                  ClockPlot.of(
                      path,
                      start,
                      periods > 1 ? optimum.period() : horizon,
                      counts.stream().mapToDouble(count -> count).toArray(),
                      onDuty.getOrDefault(path, List.of()).stream()
                          .mapToDouble(mean -> mean)
                          .toArray()),
                  path
                      + " under the plan (bars)"
                      + (onDuty.containsKey(path) ? ", and today (line)." : "."));
            });
    for (Condition target : optimum.targets()) {
      digest.plot(
          Plot.histogram(
                  Amounts.label(target.metric()), optimum.runs().draws(target.metric()).values())
              .reference(new double[] {target.limit(), target.limit()}, new double[] {0, 1}),
          target.metric()
              + " in the fresh runs. The target of "
              + Amounts.of(target.metric(), target.limit())
              + " is an upright line, if it lies among them.");
    }
    return digest;
  }

  private static String range(List<Integer> counts) {
    return Stream.of(Collections.min(counts), Collections.max(counts))
        .distinct()
        .map(String::valueOf)
        .collect(Collectors.joining(" to "));
  }

  public static String outcome(Optimum optimum) {
    return (optimum.met()
            ? "This is the cheapest plan found for "
            : "No plan was found that meets ")
        + spelled(optimum.targets())
        + " with a chance of "
        + Amounts.exactPercent(optimum.confidence());
  }

  static String spelled(List<Condition> targets) {
    return targets.stream()
        .map(target -> target + (Amounts.isDuration(target.metric()) ? "s" : ""))
        .collect(Collectors.joining(" and "));
  }
}
