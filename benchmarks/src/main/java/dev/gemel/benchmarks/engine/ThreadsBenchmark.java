package dev.gemel.benchmarks.engine;

import java.time.Instant;
import dev.gemel.connectors.model.ModelFile;
import org.openjdk.jmh.annotations.State;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.Twin;
import org.openjdk.jmh.annotations.Benchmark;
import dev.gemel.twin.forecast.Snapshot;
import org.openjdk.jmh.annotations.Scope;
import dev.gemel.twin.forecast.Forecast;
import org.openjdk.jmh.annotations.Param;

/** The runs of a forecast on one thread or more. */
@State(Scope.Thread)
public class ThreadsBenchmark {
  @Param("1")
  public int threads;

  private final Snapshot empty = new Twin(ModelFile.parse("{version: 1, name: q, sources: {calls: {arrivals: {exponential: {mean: 10s}}}}, stations: {desk: {servers: 20, service: {exponential: {mean: 3m}}}}}", "q").model()).snapshot(Instant.EPOCH);

  @Benchmark
  public Forecast forecast() { return empty.forecast(new Request(8 * 3600, 0, 1000, 1, threads)); }
}
