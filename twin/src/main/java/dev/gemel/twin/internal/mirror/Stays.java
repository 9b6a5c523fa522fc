package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entities in one phase at a station, oldest first, and how long that phase can last. */
final class Stays extends KeyedRecords<Stay> {
  private static final int MAX_PRESENT = 250_000;
  private static final int MAX_EXPIRED = 1000;
  private static final int STAYS_PER_BLOCK = 1000;
  private static final double LIMIT_WITHOUT_HISTORY = 7 * 86_400;

  /** Kept so that the duration of a stay that does end after expiring is still observed. */
  @Stored private KeyedRecords<Stay> expired = new KeyedRecords<>(Stay.class, Stay::entity);

  @Stored private long finished;

  /** The longest durations in the current block of stays and in the one before. */
  @Stored private double longest;

  @Stored private double longestBefore;

  Stays() {
    super(Stay.class, Stay::entity);
  }

  @Override
  public void put(Stay stay) {
    super.put(stay);
    expired.remove(stay.entity());
  }

  @Nullable Stay removeExpired(String entity) {
    return expired.remove(entity);
  }

  void addDuration(double seconds) {
    if (++finished % STAYS_PER_BLOCK == 0) {
      longestBefore = longest;
      longest = 0;
    }
    // Capped, so that one outlier cannot switch expiry off.
    if (seconds > longest) {
      longest = Math.max(longest, Math.min(seconds, Math.max(1, durationLimit())));
    }
  }

  /** Four times the longest recent stay, and more while few have been seen. */
  double durationLimit() {
    double known = Math.max(longest, longestBefore);
    return known == 0 ? LIMIT_WITHOUT_HISTORY : known * (4 + 200.0 / finished);
  }

  boolean hasHistory() {
    return longest + longestBefore > 0;
  }

  /** Whether there are too many stays, or the oldest began before this time. */
  boolean mayExpire(double since) {
    Stay oldest = oldest();
    return oldest != null && (size() > MAX_PRESENT || oldest.since() < since);
  }

  /** Removes the oldest stay if it is overdue or there are too many, and returns it. */
  @Nullable Stay expire(Predicate<Stay> overdue) {
    Stay oldest = oldest();
    if (oldest == null || !(size() > MAX_PRESENT || overdue.test(oldest))) {
      return null;
    }
    return giveUp(oldest.entity());
  }

  /** Removes a stay whose last event seems lost, and returns it. */
  @Nullable Stay giveUp(String entity) {
    Stay stay = remove(entity);
    if (stay != null) {
      expired.put(stay);
      expired.limit(MAX_EXPIRED);
    }
    return stay;
  }

  void renumber(Renumbering renumbering) {
    update(stay -> stay.renumbered(renumbering));
    expired.update(stay -> stay.renumbered(renumbering));
  }

  boolean hasExpired(String entity) {
    return expired.get(entity) != null;
  }
}
