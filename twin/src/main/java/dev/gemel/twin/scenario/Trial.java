package dev.gemel.twin.scenario;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/**
 * Names one run. Its result depends on this and its scenario alone, and scenarios that get the same
 * trial share their random numbers.
 */
public record Trial(long seed, int number, Sampling sampling) {
  /** How runs in a row go together. */
  public record Sampling(int runsPerDraw, boolean antithetic) {
    public static final Sampling INDEPENDENT = new Sampling(1, false);

    /** Runs that share a draw tell chance from lack of knowledge. */
    public static Sampling of(boolean uncertain, boolean antithetic) {
      return new Sampling(uncertain ? 4 : 1, antithetic);
    }

    /** So many runs in a row are independent of all others. */
    public int group() {
      return Math.max(runsPerDraw, antithetic ? 2 : 1);
    }
  }

  /** For the draw of the inputs from their posterior. */
  public long drawSeed() {
    return RandomStream.derive(RandomStream.derive(seed, 0), number / sampling.runsPerDraw);
  }

  /** For all that is left to chance. */
  public long runSeed() {
    return RandomStream.derive(
        RandomStream.derive(seed, 1), sampling.antithetic ? number / 2 : number);
  }

  /** An input as this run is to sample it. */
  public Distribution sampled(Distribution input) {
    return sampling.antithetic ? input.byInversion(number % 2 == 1) : input;
  }
}
