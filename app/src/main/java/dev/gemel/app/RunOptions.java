package dev.gemel.app;

import dev.gemel.twin.forecast.Request;
import picocli.CommandLine.Option;

/** The options of every command that draws random numbers. */
final class RunOptions {
  @Option(
      names = "--seed",
      order = 80,
      paramLabel = "N",
      description = "Fixes every result (default: 1).")
  long seed = 1;

  @Option(
      names = "--threads",
      order = 81,
      paramLabel = "N",
      description = "Changes the speed, never the result (default: all cores).")
  int threads = Request.allCores();

  Request request(double horizon, double warmup, int replications) {
    return new Request(horizon, warmup, replications, seed, threads);
  }
}
