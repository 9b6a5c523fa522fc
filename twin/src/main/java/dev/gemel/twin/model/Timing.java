package dev.gemel.twin.model;

import dev.gemel.des.distribution.Distribution;

/** An input that is a duration, in seconds. */
public sealed interface Timing permits Timing.Given, Learned {
  /** A known distribution, and the name of its family. */
  record Given(String family, Distribution distribution) implements Timing {}
}
