package dev.gemel.twin.forecast;

import dev.gemel.twin.model.BadInputException;

/**
 * What to simulate. The result depends on everything here but the threads.
 *
 * @param horizon the seconds that are measured
 * @param warmup the seconds that are simulated before them
 */
public record Request(double horizon, double warmup, int replications, long seed, int threads) {
  public static final int MOST_REPLICATIONS = 1_000_000;
  private static final int MAX_THREADS = 256;
  private static final int MAX_DAYS = 3660;

  public Request {
    if (!(horizon > 0 && warmup >= 0 && horizon + warmup <= MAX_DAYS * 86_400.0)) {
      throw new BadInputException(
          "the horizon must be above 0 and, with any warm-up, at most " + MAX_DAYS + "d");
    }
    if (replications < 1 || replications > MOST_REPLICATIONS) {
      throw new BadInputException(
          "replications must be from 1 to " + MOST_REPLICATIONS + ", not " + replications);
    }
    if (threads < 1 || threads > MAX_THREADS) {
      throw new BadInputException("threads must be from 1 to " + MAX_THREADS + ", not " + threads);
    }
  }

  /** With no warm-up, on all cores. */
  public Request(double horizon, int replications, long seed) {
    this(horizon, 0, replications, seed, allCores());
  }

  public static int allCores() {
    return Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());
  }
}
