package dev.gemel.twin.internal.watch;

import dev.gemel.inference.score.Draws;

/**
 * The median and the 90% credible interval of a learned input.
 *
 * @param at in seconds since the epoch
 */
public record PosteriorSummary(double at, double q05, double q50, double q95) {
  static PosteriorSummary of(double at, Draws draws) {
    return new PosteriorSummary(
        at, draws.quantile(0.05), draws.quantile(0.5), draws.quantile(0.95));
  }
}
