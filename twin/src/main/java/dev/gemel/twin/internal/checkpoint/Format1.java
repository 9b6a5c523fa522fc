package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;

/** The codes and strides of format 1, which are frozen, and its migration to format 2. */
final class Format1 {
  private Format1() {}

  static void upgrade(Saved checkpoint) {
    Format1Drift.upgrade(checkpoint);
    Format1Learners.upgrade(checkpoint);
    Format1Mirror.upgrade(checkpoint);
    Format1Intake.upgrade(checkpoint);
    Format1Sensors.upgrade(checkpoint);
  }
}
