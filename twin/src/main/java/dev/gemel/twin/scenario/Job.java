package dev.gemel.twin.scenario;

import org.jspecify.annotations.Nullable;

/**
 * Consecutive runs of one variant. With a {@code slicing} they give one metric over time, and
 * otherwise all metrics.
 */
public record Job(
    Variant variant,
    long seed,
    Trial.Sampling sampling,
    int first,
    int count,
    @Nullable Slicing slicing) {
  /** At most {@code length} of its runs, starting at its run {@code from}. */
  public Job part(int from, int length) {
    return new Job(variant, seed, sampling, first + from, Math.min(length, count - from), slicing);
  }

  Result run(Scenario scenario, int index) {
    Trial trial = new Trial(seed, first + index, sampling);
    return slicing == null ? scenario.run(trial) : scenario.run(trial, slicing);
  }
}
