package dev.gemel.benchmarks.engine;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Instant;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The runs of a forecast on one thread or more. */
@State(Scope.Thread)
public class ThreadsBenchmark {
  @Param("1")
  public int threads;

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
  public Forecast forecast() {
    return empty.forecast(new Request(8 * 3600, 0, 1000, 1, threads));
  }
}
