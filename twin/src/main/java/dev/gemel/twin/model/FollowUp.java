package dev.gemel.twin.model;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Something that may follow an event after a delay: a redial, a return, or the arrival for an
 * appointment.
 *
 * @param delay null if it and the chance are learned
 * @param within the seconds after which it is no longer expected
 * @param same the index of the attribute that identifies the entity again; -1 for its id
 */
@Internal
public record FollowUp(double chance, @Nullable Distribution delay, double within, int same)
    implements Learnable {
  /** What it follows. */
  public enum Kind {
    REDIAL("redial"),
    RETURN("return"),
    APPOINTMENT("appointments");

    public final String key;

    Kind(String key) {
      this.key = key;
    }

    /** What a model says of it at a station or, for appointments, at a source. */
    public @Nullable FollowUp at(Model model, int owner) {
      return this == APPOINTMENT
          ? model.sources().get(owner).appointments()
          : model.stations().get(owner).followUps().get(this);
    }
  }

  @Override
  public boolean isLearned() {
    return delay == null;
  }

  @Override
  public boolean learnsLike(Object other) {
    return equals(other);
  }
}
