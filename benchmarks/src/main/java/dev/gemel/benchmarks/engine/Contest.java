package dev.gemel.benchmarks.engine;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.statistics.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
  private static final int ROUNDS = 5;
  private static final Comparator<Speed> BY_RATE = Comparator.comparingDouble(Speed::rate);

  private Contest() {}

  /** The arguments name the parts: queues, teams, hold, processes and threads. */
  public static void main(String[] parts) throws RunnerException {
    System.out.println("Java " + Runtime.version() + "; millions of events a second");
    for (String part : parts) {
      switch (part) {
        case "queues" -> queues();
        case "teams" -> teams();
        case "hold" -> hold();
        case "processes" -> processes();
        case "threads" -> threads();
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
      List<Speed> speeds =
          againstSsj(QueueBenchmark.class, Map.of("model", model), LISTS, "flow", "events", "bare");
      Speed ssj = speeds.get(0);
      List<Speed> own = speeds.subList(1, speeds.size());
      requireAgreement(model, List.of("flow", "events", ssj.contender), QueueBenchmark.EVENTS);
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

  private static void teams() throws RunnerException {
    List<Speed> speeds =
        inTurn(TeamsBenchmark.class, Map.of(), List.of("plain", "3", "10", "30"), ROUNDS);
    System.out.println(
        "\n| classes that a team serves | events | over a plain queue |\n|---|---|---|");
    for (Speed speed : speeds) {
      System.out.printf(
          Locale.ROOT,
          "| %s | %.1f | %.2f |%n",
          speed.contender,
          speed.rate,
          speed.rate / speeds.get(0).rate);
    }
  }

  private static void hold() throws RunnerException {
    System.out.println("\n| pending | SSJ | its list | events | over SSJ |\n|---|---|---|---|---|");
    for (int pending = 100; pending <= 1_000_000; pending *= 10) {
      // A linked list takes time in proportion to its length.
      List<Speed> speeds =
          againstSsj(
              HoldBenchmark.class,
              Map.of("pending", Integer.toString(pending)),
              LISTS.subList(pending > 100 ? 1 : 0, LISTS.size()),
              "events");
      Speed ssj = speeds.get(0);
      Speed own = speeds.get(1);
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
    // Platform threads are so slow that one round takes two minutes.
    int rounds = Runtime.version().feature() >= 21 ? ROUNDS : 1;
    List<Speed> speeds =
        inTurn(
            QueueBenchmark.class, Map.of("model", "mm20"), List.of("processes", "events"), rounds);
    System.out.printf(
        Locale.ROOT,
        "%nM/M/20 as processes: %.3f; as events: %.1f; ratio %.3f%n",
        speeds.get(0).rate,
        speeds.get(1).rate,
        speeds.get(0).rate / speeds.get(1).rate);
  }

  private static void threads() throws RunnerException {
    List<Speed> speeds =
        inTurn(
            ThreadsBenchmark.class,
            Map.of(),
            List.of("forecast 1", "forecast 2", "bare 1", "bare 2"),
            2 * ROUNDS - 1);
    System.out.printf(
        Locale.ROOT,
        "%ntwo threads over one: %.2f for a forecast, %.2f for bare loops%n",
        speeds.get(1).rate / speeds.get(0).rate,
        speeds.get(3).rate / speeds.get(2).rate);
  }

  /**
   * SSJ's speed, then the others'. A first round finds its two fastest event lists, and the better
   * of those counts.
   */
  private static List<Speed> againstSsj(
      Class<?> benchmark, Map<String, String> parameters, List<String> lists, String... others)
      throws RunnerException {
    Stream<String> fastest =
        inTurn(benchmark, parameters, lists, 1).stream()
            .sorted(BY_RATE.reversed())
            .limit(2)
            .map(Speed::contender);
    List<Speed> speeds =
        inTurn(benchmark, parameters, Stream.concat(fastest, Stream.of(others)).toList(), ROUNDS);
    speeds.remove(Collections.min(speeds.subList(0, 2), BY_RATE));
    return speeds;
  }

  /** Each contender's median round. They take turns, since a shared machine's speed wanders. */
  private static List<Speed> inTurn(
      Class<?> benchmark, Map<String, String> parameters, List<String> contenders, int rounds)
      throws RunnerException {
    Speed[][] speeds = new Speed[contenders.size()][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < speeds.length; i++) {
        speeds[i][round] = measure(benchmark, parameters, contenders.get(i));
      }
    }
    List<Speed> medians = new ArrayList<>();
    for (Speed[] own : speeds) {
      Arrays.sort(own, BY_RATE);
      medians.add(own[rounds / 2]);
    }
    return medians;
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

  /** The median iteration in a new JVM. */
  private static Speed measure(Class<?> benchmark, Map<String, String> parameters, String contender)
      throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .verbosity(VerboseMode.SILENT)
            .shouldFailOnError(true)
            .addProfiler(GCProfiler.class)
            .param("contender", contender)
            .forks(1)
            .measurementIterations(3)
            .measurementTime(TimeValue.milliseconds(400));
    parameters.forEach(options::param);
    RunResult result = new Runner(options.build()).runSingle();
    return new Speed(
        contender,
        result.getPrimaryResult().getStatistics().getPercentile(50) / 1e6,
        requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
  }
}
