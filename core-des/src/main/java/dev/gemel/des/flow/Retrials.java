package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.DefectiveDuration;
import org.jspecify.annotations.Nullable;

/**
 * Entities that leave the network from a station and later come to it again.
 *
 * @param redial of those who abandoned or were turned away
 * @param revisit of those who were served
 */
@Internal
public record Retrials(@Nullable DefectiveDuration redial, @Nullable DefectiveDuration revisit) {
  public static final Retrials NONE = new Retrials(null, null);

  @Nullable DefectiveDuration after(boolean served) {
    return served ? revisit : redial;
  }
}
