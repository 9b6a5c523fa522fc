package dev.gemel.des.flow;

/** The random durations that a station can have. */
public enum Phase {
  SERVICE,
  /** How long an entity waits before it abandons the queue. */
  PATIENCE,
  /** A server's work before a service, during which the entity still waits. */
  SETUP,
  /** A server's work after the entity has left. */
  WRAP_UP,
  /** The journey from this station to the next. */
  TRANSPORT,
  /** How long a server lasts until it fails, busy or not. */
  UP,
  REPAIR;

  /** Whether it belongs to an entity, and so may differ by class. */
  public boolean isByClass() {
    return this != UP && this != REPAIR;
  }
}
