package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;

/**
 * Stops that are too short to count as failures. All are in seconds.
 *
 * @param every the mean running time between two; NaN if it and the length are learned
 * @param factor for what-ifs: multiplies how often learned ones come
 */
@Internal
public record ShortStopSpec(double under, double every, double length, double factor)
    implements Learnable {
  @Override
  public boolean isLearned() {
    return Double.isNaN(every);
  }

  @Override
  public boolean learnsLike(Object other) {
    return other instanceof ShortStopSpec stops && stops.isLearned() && under == stops.under;
  }
}
