package dev.gemel.des.flow;

/**
 * A transport with a number of places. Entities keep their order and their spacing, and accumulate
 * at its end while the next station is full.
 */
final class Conveyor {
  /** Finished entities that wait on their servers for a place. */
  final FifoQueue boarding;

  final int places;
  private int aboard;
  private double lastArrival = Double.NEGATIVE_INFINITY;

  Conveyor(int places, Entities entities) {
    this.places = places;
    boarding = new FifoQueue(entities, 1);
  }

  Conveyor(Conveyor other, Entities entities) {
    places = other.places;
    boarding = other.boarding.copy(entities);
    aboard = other.aboard;
    lastArrival = other.lastArrival;
  }

  boolean hasPlace() {
    return aboard < places;
  }

  /** Returns when an entity gets to the end, if a whole ride takes so long. */
  double load(double earliest, double ride) {
    aboard++;
    lastArrival = Math.max(earliest, lastArrival + ride / places);
    return lastArrival;
  }

  void unload() {
    aboard--;
  }
}
