package dev.gemel.twin.event;

import java.util.Locale;

/** What an event reports. */
public enum EventType {
  /** An entity joins a station's queue. */
  ARRIVE,
  START,
  END,
  /** An entity leaves the queue unserved. */
  ABANDON,
  /** A server goes down. */
  FAIL,
  REPAIR,
  /** So many servers are on duty from now. */
  CAPACITY,
  /** A sensor that knows no entities gives a level or a count. */
  READING,
  /** An entity is announced: it is to arrive at the time in the event's value. */
  ORDER,
  /** A server is in a state from now on, which the event has in the place of a sensor. */
  STATE;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** Its name in files and messages. */
  public String label() {
    return label;
  }

  public boolean concernsEntity() {
    return compareTo(ABANDON) <= 0;
  }
}
