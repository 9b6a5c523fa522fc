package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;

/** An input that may be learned, and is of none of the kinds that {@link Learning} permits. */
@Internal
public interface Learnable {
  boolean isLearned();

  /** Whether a what-if may put this in the place of the other, and keep what was learned. */
  boolean learnsLike(Object other);
}
