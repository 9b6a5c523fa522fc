package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;

/**
 * Stands in for waits whose last event was lost. Left out, lost starts would make patience seem
 * shorter, and lost abandonments longer.
 *
 * <p>For each, the next wait that ends in the same way counts twice (sequential hot-deck
 * imputation; Andridge and Little, 2010). That assumes that losses do not depend on the wait.
 */
final class LostWaits extends Stateful<LostWaits> {
  /** So that an outage, or a log with no such events, leaves no long debt. */
  private static final double MAX_OWED = 10;

  @Stored private double startsOwed;
  @Stored private double abandonmentsOwed;
  @Stored private long givenUp;
  @Stored private long returned;

  /**
   * Entities that the queue has passed were not heard of again, so they have probably abandoned.
   */
  void gaveUp(int waits) {
    givenUp += waits;
    abandonmentsOwed = Math.min(MAX_OWED, abandonmentsOwed + waits);
  }

  /** One of those has started or abandoned after all. */
  void cameBack() {
    returned++;
    excuse(1);
  }

  /**
   * An entity ended without a start. At {@code lostEndOdds} for each such, another lost both
   * events, and only seems to have abandoned.
   */
  void lostStart(boolean hadBeenGivenUp, double lostEndOdds) {
    startsOwed = Math.min(MAX_OWED, startsOwed + 1);
    excuse(lostEndOdds + (hadBeenGivenUp ? 1 : 0));
  }

  /** Whether a wait that has just ended counts twice. */
  boolean repeats(boolean abandoned) {
    if (!abandoned && startsOwed >= 1) {
      startsOwed--;
      return true;
    }
    // Where many come back, the queue is not served in order, and being passed means nothing.
    if (abandoned && abandonmentsOwed >= 1 && givenUp >= 3 + 4 * returned) {
      abandonmentsOwed--;
      return true;
    }
    return false;
  }

  private void excuse(double abandonments) {
    abandonmentsOwed = Math.max(-MAX_OWED, abandonmentsOwed - abandonments);
  }
}
