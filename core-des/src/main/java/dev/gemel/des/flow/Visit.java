package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.List;

/**
 * One stay of an entity at a station. A time that has not come is NaN. The pieces of a split entity
 * share its id; {@code piece} tells them apart, and is otherwise 0.
 */
public record Visit(
    long entity,
    int piece,
    int source,
    int station,
    double arrived,
    double started,
    double ended,
    Outcome outcome,
    @Internal String server,
    @Internal List<Double> attributes) {
  @Internal
  public Visit {}

  public Visit(
      long entity,
      int piece,
      int source,
      int station,
      double arrived,
      double started,
      double ended,
      Outcome outcome) {
    this(entity, piece, source, station, arrived, started, ended, outcome, "", List.of());
  }

  /** The entity's id as text; a piece has a '#' and its number after it. */
  public String name() {
    return piece == 0 ? Long.toString(entity) : entity + "#" + piece;
  }

  /** How a visit ended. */
  public enum Outcome {
    SERVED,
    ABANDONED,
    LOST,
    UNFINISHED
  }
}
