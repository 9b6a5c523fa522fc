package dev.gemel.benchmarks.engine;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Events a second on one thread, each contender in a JVM of its own. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(QueueBenchmark.EVENTS)
public class QueueBenchmark {
  static final int EVENTS = 1_000_000;

  @Param("mm20")
  public String model = "";

  /**
   * Gemel's {@code flow}, {@code events} or {@code processes}, the {@code bare} loop, or SSJ with
   * one of its event lists.
   */
  @Param("flow")
  public String contender = "";

  private long seed;

  @Benchmark
  public Outcome simulate() {
    return run(model, contender, EVENTS, ++seed);
  }

  static Outcome run(String model, String contender, int events, long seed) {
    Shop shop = Shop.named(model);
    double horizon = shop.horizon(events);
    return switch (contender) {
      case "flow" -> new FlowForm(shop).run(horizon, seed);
      case "events" -> new EventForm(shop, seed).run(horizon);
      case "processes" -> ProcessForm.run(shop, horizon, seed);
      case "bare" -> new BareLoop(shop, seed).run(horizon);
      default -> new SsjForm(shop, contender).run(horizon);
    };
  }
}
