package dev.gemel.twin.scenario;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/**
 * Names one run. Its result depends on this and its scenario alone, and scenarios that get the same
 * trial share their random numbers.
 */
public record Trial(long seed, int number, Sampling sampling) {
  /** How consecutive runs depend on each other. */
  public record Sampling(int runsPerDraw, boolean antithetic) {
    public static final Sampling INDEPENDENT = new Sampling(1, false);

    /** Runs that share a posterior draw separate aleatory from epistemic variance. */
    public static Sampling of(boolean uncertain, boolean antithetic) {
      return new Sampling(uncertain ? 4 : 1, antithetic);
    }

    /** The size of the groups of consecutive runs that are independent of each other. */
    public int group() {
      return Math.max(runsPerDraw, antithetic ? 2 : 1);
    }
  }

  /** For the draw of the inputs from their posterior. */
  public long drawSeed() {
    return RandomStream.derive(RandomStream.derive(seed, 0), number / sampling.runsPerDraw);
  }

  /** For the randomness within the run. */
  public long runSeed() {
    return RandomStream.derive(
        RandomStream.derive(seed, 1), sampling.antithetic ? number / 2 : number);
  }

  /** An input as this run is to sample it. */
  public Distribution sampled(Distribution input) {
    return sampling.antithetic ? input.byInversion(number % 2 == 1) : input;
  }
}
