package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;

/** What the mirror learns about the inputs as events pass. Times are seconds since the epoch. */
public interface MirrorListener {
  /** For a mirror that nothing learns from. */
  MirrorListener IGNORED = new MirrorListener() {};

  /** An entity came from outside, to this station. */
  default void entered(int source, int station, double time) {}

  /** A phase ended, or was right-censored, as patience is by the start of service. */
  default void durationObserved(
      Phase phase, int station, int source, double from, double until, boolean ended) {}

  /** An entity that finished here at this time went on to a station, or to the exit. */
  default void routed(int station, int source, int target, double time) {}

  /** An arrival that found so many waiting balked, or joined the queue. */
  default void balkingObserved(int station, int waiting, boolean balked, double time) {}

  /** An entity has finished at a station. */
  default void finished(int station, int source, double time) {}

  /** A sensor was read at a station where no entity is seen. */
  default void sensorRead(Reading reading) {}
}
