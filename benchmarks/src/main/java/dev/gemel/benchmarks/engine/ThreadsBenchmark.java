package dev.gemel.benchmarks.engine;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.kernel.Replications;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Instant;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The runs of a forecast on one thread or more, and bare loops to show what the machine allows. */
@State(Scope.Thread)
// Until the JIT compiler is done, it takes the second core.
@Warmup(iterations = 5, time = 1)
public class ThreadsBenchmark {
  /** {@code forecast} or {@code bare}, and the number of threads. */
  @Param("forecast 1")
  public String contender = "";

  private final Snapshot empty =
      new Twin(
              ModelFile.parse(
                      "{version: 1, name: q, sources: {calls: {arrivals: {exponential: {mean:"
                          + " 10s}}}}, stations: {desk: {servers: 20, service: {exponential: {mean:"
                          + " 3m}}}}}",
                      "q")
                  .model())
          .snapshot(Instant.EPOCH);

  @Benchmark
  public Object run() {
    int threads = Integer.parseInt(contender.substring(contender.indexOf(' ') + 1));
    if (contender.startsWith("forecast")) {
      return empty.forecast(new Request(8 * 3600, 0, 1000, 1, threads));
    }
    Outcome[] outcomes = new Outcome[50];
    Replications.run(
        outcomes.length,
        threads,
        i -> outcomes[i] = QueueBenchmark.run("mm20", "bare", 100_000, i));
    return outcomes;
  }
}
