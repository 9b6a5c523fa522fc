package dev.gemel.des.flow;

/** One stay of an entity at a station. A time that has not come is NaN. */
public record Visit(
    long entity,
    int source,
    int station,
    double arrived,
    double started,
    double ended,
    Outcome outcome) {

  /** How a visit ended. */
  public enum Outcome {
    SERVED,
    ABANDONED,
    LOST,
    UNFINISHED
  }
}
