package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.forecast.Condition;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts a plan into words. */
public final class OptimumDigest {
  private OptimumDigest() {}

  /** The measured window begins at {@code start}. */
  public static Digest of(String title, Optimum optimum, ZonedDateTime start, double horizon) {
    Digest digest = new Digest(title, optimum.warnings());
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
    digest.table(
        "Plan",
        Stream.concat(Stream.of("from"), optimum.plan().keySet().stream()).toList(),
        IntStream.range(0, periods)
            .mapToObj(
                i ->
                    Stream.concat(
                            Stream.of(
                                DateTimeFormatter.ofPattern("EEE HH:mm", Locale.ENGLISH)
                                    .format(from.apply(i))),
                            optimum.plan().values().stream()
                                .map(counts -> counts.get(i).toString()))
                        .toList()));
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
              digest.plot(optimum.plot(path, horizon), path + " in each period.");
            });
    aimed.forEach(
        name ->
            digest.plot(
                Plot.histogram(Amounts.label(name), optimum.runs().draws(name).values()),
                name + " in the fresh runs."));
    return digest;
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
