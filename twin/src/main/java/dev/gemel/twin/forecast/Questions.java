package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a forecast is to say beyond the metrics of its whole window.
 *
 * @param step the seconds in each part of the window that is measured on its own; 0 for none
 * @param entity the id of one that is in the system, to say when it leaves
 */
public record Questions(double step, @Nullable String entity, @Internal boolean ofClasses) {
  public static final Questions NONE = new Questions(0, null);

  /** {@code ofClasses} says whether each class is measured at each station. */
  @Internal
  public Questions {}

  public Questions(double step, @Nullable String entity) {
    this(step, entity, true);
  }
}
