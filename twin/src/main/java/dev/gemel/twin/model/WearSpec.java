package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;

/**
 * A server fails when its reading of a signal reaches a value.
 *
 * @param life may have a prior for the mean life, and a what-if's factor on all lives
 */
@Internal
public record WearSpec(String signal, double failsAt, Learned life) implements Learnable {
  @Override
  public boolean isLearned() {
    return true;
  }

  @Override
  public boolean learnsLike(Object other) {
    return other instanceof WearSpec wear
        && signal.equals(wear.signal)
        && failsAt == wear.failsAt
        && life.isLike(wear.life);
  }
}
