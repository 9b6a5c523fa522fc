package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Rules;
import org.jspecify.annotations.Nullable;

/** Counts those who start or end at one instant into the batches or kits that share a server. */
final class StartGroups {
  private final Rules.@Nullable Kit kit;
  private final int size;
  private int starts;
  private int partsEnded;

  StartGroups(Rules rules) {
    kit = rules.kit();
    size = rules.batch() != null ? rules.batch().size() : kit != null ? kit.parts() : 1;
  }

  boolean areSingle() {
    return size == 1;
  }

  /** Counts a start. Returns whether it takes a server, and does not share one. */
  boolean leads(int source) {
    return !isGrouped(source) || starts++ % size == 0;
  }

  boolean endsAsPart(int source) {
    return kit != null && isGrouped(source) && partsEnded++ % size > 0;
  }

  int starts() {
    return starts;
  }

  /** The instant is over. */
  void clear() {
    starts = 0;
    partsEnded = 0;
  }

  private boolean isGrouped(int source) {
    return kit == null || kit.byClass().isEmpty() || kit.byClass().containsKey(source);
  }
}
