package dev.gemel.des.internal.entity;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/**
 * The time until something that may never happen, such as a redial or the arrival for an
 * appointment.
 *
 * @param chance that it happens
 * @param delay its time if it does, which may be negative
 */
public record DefectiveDuration(double chance, Distribution delay) {
  /** Infinite if it never happens. */
  public double sample(RandomStream random) {
    return random.uniform() < chance ? delay.sample(random) : Double.POSITIVE_INFINITY;
  }

  /** What is left, given that it has not happened yet. One that is certain and overdue is at 0. */
  public double sampleRemaining(double elapsed, RandomStream random) {
    double pending = chance * Math.exp(delay.logSurvival(elapsed));
    return chance == 1 || random.uniform() * (pending + 1 - chance) < pending
        ? delay.sampleRemaining(elapsed, random)
        : Double.POSITIVE_INFINITY;
  }
}
