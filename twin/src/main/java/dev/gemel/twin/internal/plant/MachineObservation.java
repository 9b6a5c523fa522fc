package dev.gemel.twin.internal.plant;

import dev.gemel.des.flow.Phase;
import dev.gemel.inference.internal.aggregate.Completions;

/** Something that states, counters or signals have shown of a machine. Its name may be empty. */
public sealed interface MachineObservation {
  /**
   * Durations of a phase ended, which were counted and not timed.
   *
   * @param product as the events name it; empty if they do not
   * @param tellsShape false if the count was not read, so that its scatter says nothing
   */
  record Counted(Phase phase, String server, String product, Completions ended, boolean tellsShape)
      implements MachineObservation {}

  /** Of so many parts made, some were scrapped. */
  record Scrapped(String server, double made, double scrapped) implements MachineObservation {}

  /** A time between failures, a repair or a changeover has ended. */
  record Lasted(Phase phase, String product, double seconds) implements MachineObservation {}

  record Failed(String server) implements MachineObservation {}

  record Repaired(String server) implements MachineObservation {}

  record ShortStop(double seconds) implements MachineObservation {}

  /** From this time a machine stood still by plan or was switched off, or was in use again. */
  record Planned(String server, double time, boolean stopped) implements MachineObservation {}

  record SignalRead(String server, String signal, double value) implements MachineObservation {}
}
