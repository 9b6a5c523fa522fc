package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.Locale;

/** What a machine is doing. */
@Internal
public enum MachineState {
  RUNNING(0),
  STARVED(1),
  BLOCKED(2),
  DOWN(3),
  CHANGEOVER(4),
  /** A planned stop, or any other time off duty. */
  PLANNED(5);

  /** Its place in an array of times by state. Such arrays are stored. */
  public final int index;

  MachineState(int index) {
    this.index = index;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether a machine in this state makes others wait, as opposed to waiting for them. */
  public boolean isActive() {
    return this == RUNNING || this == DOWN || this == CHANGEOVER;
  }
}
