package dev.gemel.twin.model;

/** An input that may be learned from events. */
public sealed interface Learning permits Learned, Routing, Balking {
  boolean isLearned();

  /** Whether the model says enough about it to simulate without data. */
  boolean informed();
}
