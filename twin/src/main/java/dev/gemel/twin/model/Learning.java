package dev.gemel.twin.model;

/** An input that can be left to the data. */
public sealed interface Learning permits Learned, Routing {
  /** Whether the user has said what to believe before any data. */
  boolean informed();
}
