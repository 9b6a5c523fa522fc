package dev.gemel.benchmarks.engine;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.statistics.Tally;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Checks that the contenders agree, runs the benchmarks of this package, and prints their ratios as
 * Markdown.
 */
public final class Contest {
  private static final List<String> LISTS =
      List.of("linked", "splay", "binary", "henriksen", "redblack");
  private static final int CHECK_RUNS = 20;

  private Contest() {}

  /** The arguments name the parts: queues, hold, processes and threads. */
  public static void main(String[] parts) throws RunnerException {
    System.out.println("Java " + Runtime.version() + "; millions of events a second");
    for (String part : parts) {
      switch (part) {
        case "queues" -> queues();
        case "hold" -> hold();
        case "processes" -> processes();
        case "threads" ->
            System.out.printf(
                Locale.ROOT,
                "%ntwo threads over one: %.2f%n",
                measure(ThreadsBenchmark.class, Map.of("threads", "2"), true).rate
                    / measure(ThreadsBenchmark.class, Map.of("threads", "1"), true).rate);
        default -> throw new IllegalArgumentException("there is no part " + part);
      }
    }
  }

  private record Speed(String contender, double rate, double bytes) {}

  private static void queues() throws RunnerException {
    System.out.println(
        "\n"
            + "| model | SSJ | its list | flow | over SSJ | events | over SSJ | bare | over SSJ |"
            + " bytes per event: flow, events |\n"
            + "|---|---|---|---|---|---|---|---|---|---|");
    double logs = 0;
    for (String model : Shop.NAMES) {
      Speed ssj = bestOfSsj(QueueBenchmark.class, "model", model, LISTS);
      requireAgreement(model, List.of("flow", "events", ssj.contender), QueueBenchmark.EVENTS);
      List<Speed> own = new ArrayList<>();
      for (String contender : List.of("flow", "events", "bare")) {
        own.add(
            measure(QueueBenchmark.class, Map.of("model", model, "contender", contender), true));
      }
      System.out.printf(
          Locale.ROOT,
          "| %s | %.1f | %s |%s %.2f, %.2f |%n",
          model,
          ssj.rate,
          ssj.contender,
          own.stream()
              .map(
                  speed ->
                      String.format(
                          Locale.ROOT, " %.1f | %.2f |", speed.rate, speed.rate / ssj.rate))
              .collect(Collectors.joining()),
          own.get(0).bytes,
          own.get(1).bytes);
      logs += Math.log(own.get(0).rate / ssj.rate);
    }
    System.out.printf(
        Locale.ROOT, "%nflow over SSJ, geometric mean: %.2f%n", Math.exp(logs / Shop.NAMES.size()));
  }

  private static void hold() throws RunnerException {
    System.out.println("\n| pending | SSJ | its list | events | over SSJ |\n|---|---|---|---|---|");
    for (int pending = 100; pending <= 1_000_000; pending *= 10) {
      // A linked list takes time in proportion to its length.
      Speed ssj =
          bestOfSsj(
              HoldBenchmark.class,
              "pending",
              Integer.toString(pending),
              LISTS.subList(pending > 100 ? 1 : 0, LISTS.size()));
      Speed own =
          measure(
              HoldBenchmark.class,
              Map.of("pending", Integer.toString(pending), "contender", "events"),
              true);
      System.out.printf(
          Locale.ROOT,
          "| %,d | %.2f | %s | %.2f | %.2f |%n",
          pending,
          ssj.rate,
          ssj.contender,
          own.rate,
          own.rate / ssj.rate);
    }
  }

  private static void processes() throws RunnerException {
    requireAgreement("mm20", List.of("processes"), 50_000);
    double processes =
        measure(
                QueueBenchmark.class,
                Map.of("model", "mm20", "contender", "processes"),
                Runtime.version().feature() >= 21)
            .rate;
    double events =
        measure(QueueBenchmark.class, Map.of("model", "mm20", "contender", "events"), true).rate;
    System.out.printf(
        Locale.ROOT,
        "%nM/M/20 as processes: %.3f; as events: %.1f; ratio %.3f%n",
        processes,
        events,
        processes / events);
  }

  /** A brief trial of each list finds the one that is then measured like the others. */
  private static Speed bestOfSsj(Class<?> benchmark, String key, String value, List<String> lists)
      throws RunnerException {
    List<Speed> trials = new ArrayList<>();
    for (String list : lists) {
      trials.add(measure(benchmark, Map.of(key, value, "contender", list), false));
    }
    Speed best = Collections.max(trials, Comparator.comparingDouble(Speed::rate));
    Speed again = measure(benchmark, Map.of(key, value, "contender", best.contender), true);
    return again.rate > best.rate ? again : best;
  }

  /** Each statistic must lie within four standard errors of the bare loop's. */
  private static void requireAgreement(String model, List<String> contenders, int events) {
    Function<String, List<Outcome>> runs =
        contender ->
            IntStream.range(0, CHECK_RUNS)
                .mapToObj(seed -> QueueBenchmark.run(model, contender, events, seed))
                .toList();
    List<Outcome> bare = runs.apply("bare");
    for (String contender : contenders) {
      List<Outcome> own = runs.apply(contender);
      for (ToDoubleFunction<Outcome> statistic :
          List.<ToDoubleFunction<Outcome>>of(Outcome::meanWait, Outcome::waiting, Outcome::busy)) {
        Tally a = Tally.of(own.stream().mapToDouble(statistic).toArray());
        Tally b = Tally.of(bare.stream().mapToDouble(statistic).toArray());
        if (!(Math.abs(a.mean() - b.mean())
            <= 4 * Math.hypot(a.standardError(), b.standardError()))) {
          throw new IllegalStateException(
              contender
                  + " gives "
                  + a.mean()
                  + " on "
                  + model
                  + ", and the bare loop "
                  + b.mean());
        }
      }
    }
  }

  /**
   * The median of the iterations, since other guests of a shared machine only ever slow one down.
   */
  private static Speed measure(Class<?> benchmark, Map<String, String> parameters, boolean thorough)
      throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .verbosity(VerboseMode.SILENT)
            .shouldFailOnError(true)
            .addProfiler(GCProfiler.class)
            .forks(thorough ? 2 : 1)
            .warmupIterations(thorough ? 3 : 2)
            .warmupTime(TimeValue.milliseconds(400))
            .measurementIterations(thorough ? 4 : 2)
            .measurementTime(TimeValue.milliseconds(400));
    parameters.forEach(options::param);
    RunResult result = new Runner(options.build()).runSingle();
    return new Speed(
        parameters.getOrDefault("contender", ""),
        result.getPrimaryResult().getStatistics().getPercentile(50) / 1e6,
        requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
  }
}
