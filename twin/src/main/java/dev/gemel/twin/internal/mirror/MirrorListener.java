package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.FollowUp;

/** What the mirror learns about the inputs as events pass. Times are seconds since the epoch. */
public interface MirrorListener {
  /** For a mirror that nothing learns from. */
  MirrorListener IGNORED = new MirrorListener() {};

  /** An entity came from outside, to this station; {@code ordered} if it had been announced. */
  default void entered(EntityHistory entity, int station, double time, boolean ordered) {}

  /** An entity's attributes are known, or more of them than before. */
  default void described(int source, String entity, double[] attributes, double time) {}

  /**
   * What could follow since some time did so after a delay, or never, which is an infinite one. The
   * owner is a station or, for an appointment, a source.
   */
  default void followedUp(FollowUp.Kind kind, int owner, double since, double delay, double time) {}

  /** An entity left a queue, served or not. */
  default void waitEnded(int station, int source, double wait, double time) {}

  /** An entity left the system after a service. */
  default void exited(EntityHistory entity, double time) {}

  /** A phase ended, or was right-censored, as patience is by the start of service. */
  default void durationObserved(
      Phase phase, int station, EntityHistory entity, double from, double until, boolean ended) {}

  /** An entity that finished here at this time went on to a station, or to the exit. */
  default void routed(int station, EntityHistory entity, int target, double time) {}

  /** An arrival that found so many waiting balked, or joined the queue. */
  default void balkingObserved(int station, int waiting, boolean balked, double time) {}

  /** An entity has finished at a station. */
  default void finished(int station, int source, double time) {}

  /** States, counters or signals have shown something of a station's machines. */
  default void machineObserved(int station, MachineObservation observation, double now) {}

  /** A sensor was read at a station where no entity is seen. */
  default void sensorRead(Reading reading) {}
}
