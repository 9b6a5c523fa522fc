package dev.gemel.des.internal.policy;

/** The kinds of {@link Level}. */
public enum LevelKind {
  WAITING,
  PRESENT,
  LONGEST_WAIT,
  SERVERS,
  BUSY,
  IDLE,
  DOWN,
  BLOCKED,
  SIGNAL,
  /** Seconds since midnight, on the wall clock. */
  TIME,
  /** 0 is Monday. */
  WEEKDAY;

  /** Whether it rises with time, between events. */
  public boolean rises() {
    return this == LONGEST_WAIT || this == TIME;
  }
}
