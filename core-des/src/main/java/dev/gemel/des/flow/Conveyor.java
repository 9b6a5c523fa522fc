package dev.gemel.des.flow;

/**
 * A transport with a number of places. Entities keep their order and their spacing, and accumulate
 * at its end while the next station is full.
 */
final class Conveyor extends Copyable<Conveyor> {
  /** Finished entities that wait on their servers for a place. */
  FifoQueue boarding;

  final int places;
  private int occupied;
  private double lastArrival = Double.NEGATIVE_INFINITY;

  Conveyor(int places, Entities entities) {
    this.places = places;
    boarding = new FifoQueue(entities, 1);
  }

  Conveyor copy(Entities entities) {
    Conveyor copy = shallowCopy();
    copy.boarding = boarding.copy(entities);
    return copy;
  }

  boolean hasPlace() {
    return occupied < places;
  }

  /**
   * Adds an entity, and returns when it reaches the end. The whole length takes {@code duration}.
   */
  double load(double earliest, double duration) {
    occupied++;
    lastArrival = Math.max(earliest, lastArrival + duration / places);
    return lastArrival;
  }

  void unload() {
    occupied--;
  }
}
