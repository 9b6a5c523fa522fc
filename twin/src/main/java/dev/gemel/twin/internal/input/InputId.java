package dev.gemel.twin.internal.input;

import dev.gemel.twin.model.Model;

/**
 * Identifies an input.
 *
 * @param owner the index of its source or station, as its kind says
 * @param source the class that it is for, or {@link #ALL}
 * @param <T> the input's value over a horizon
 */
public record InputId<T>(InputKind<?, T, ?> kind, int owner, int source) {
  public static final int ALL = -1;

  public InputId<T> forClass(int source) {
    return new InputId<>(kind, owner, source);
  }

  /** The name that users see, such as {@code agents.service}. */
  public String name(Model model) {
    return kind.scope == InputKind.Scope.SOURCE
        ? model.sources().get(owner).name() + "." + kind.key
        : model.input(model.stations().get(owner), source, kind.key);
  }
}
