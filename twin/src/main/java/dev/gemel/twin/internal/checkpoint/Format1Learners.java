package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;

/** A part of {@link Format1}. */
final class Format1Learners {
  private Format1Learners() {}

  @SuppressWarnings("unused")
  static void upgrade(Saved checkpoint) {}
}
