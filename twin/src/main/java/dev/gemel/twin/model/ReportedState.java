package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.Locale;

/** What a machine's word for its state can stand for. */
@Internal
public enum ReportedState {
  RUNNING,
  STARVED,
  BLOCKED,
  /** Starved or blocked; the buffers around it tell which. */
  IDLE,
  DOWN,
  CHANGEOVER,
  PLANNED,
  UNKNOWN;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
