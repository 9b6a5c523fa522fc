package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entities in one phase at a station, oldest first, and how long that phase can last. */
final class Stays {
  private static final int MOST = 250_000;
  private static final int MAX_EXPIRED = 1000;
  private static final int RECENT = 1000;
  private static final double WHILE_UNKNOWN = 7 * 86_400;

  private final LinkedHashMap<String, Stay> present;

  /** Kept so that a visit which really was that long still teaches its length. */
  private final LinkedHashMap<String, Stay> expired;

  private long finished;
  private double longest;
  private double longestBefore;

  Stays() {
    present = new LinkedHashMap<>();
    expired = new LinkedHashMap<>();
  }

  Stays(Stays other) {
    present = new LinkedHashMap<>(other.present);
    expired = new LinkedHashMap<>(other.expired);
    finished = other.finished;
    longest = other.longest;
    longestBefore = other.longestBefore;
  }

  Collection<Stay> all() {
    return Collections.unmodifiableCollection(present.values());
  }

  int size() {
    return present.size();
  }

  boolean contains(String entity) {
    return !present.isEmpty() && present.containsKey(entity);
  }

  @Nullable Stay get(String entity) {
    return present.get(entity);
  }

  /** Adds a stay at the back, or replaces the entity's stay in its place. */
  void put(Stay stay) {
    present.put(stay.entity(), stay);
    if (!expired.isEmpty()) {
      expired.remove(stay.entity());
    }
  }

  @Nullable Stay remove(String entity) {
    return present.isEmpty() ? null : present.remove(entity);
  }

  @Nullable Stay removeExpired(String entity) {
    return expired.remove(entity);
  }

  void noteLength(double seconds) {
    if (++finished % RECENT == 0) {
      longestBefore = longest;
      longest = 0;
    }
    // One absurd length must not switch expiry off.
    if (seconds > longest) {
      longest = Math.max(longest, Math.min(seconds, Math.max(1, limit())));
    }
  }

  /** Four times the longest recent stay, and more while few have been seen. */
  double limit() {
    double known = Math.max(longest, longestBefore);
    return known == 0 ? WHILE_UNKNOWN : known * (4 + 200.0 / finished);
  }

  boolean hasHistory() {
    return longest + longestBefore > 0;
  }

  /** False if there is room for all, and none began before this time. */
  boolean mayExpire(double since) {
    return !present.isEmpty()
        && (present.size() > MOST || present.values().iterator().next().since() < since);
  }

  /** Takes out the oldest stay if it is overdue or there are too many, and returns it. */
  @Nullable Stay expire(Predicate<Stay> overdue) {
    Stay oldest = present.isEmpty() ? null : present.values().iterator().next();
    if (oldest == null || !(present.size() > MOST || overdue.test(oldest))) {
      return null;
    }
    present.remove(oldest.entity());
    expired.put(oldest.entity(), oldest);
    if (expired.size() > MAX_EXPIRED) {
      expired.remove(expired.keySet().iterator().next());
    }
    return oldest;
  }

  Saved save() {
    return new Saved()
        .put("finished", finished)
        .put("longest", longest)
        .put("longest_before", longestBefore)
        .putAll("present", present.values(), Stay::save)
        .putAll("expired", expired.values(), Stay::save);
  }

  void restore(Saved saved, Renumbering places) {
    finished = saved.whole("finished");
    longest = saved.number("longest");
    longestBefore = saved.number("longest_before");
    saved.parts("present").forEach(part -> Stay.restore(part, places).ifPresent(this::put));
    saved
        .parts("expired")
        .forEach(
            part -> Stay.restore(part, places).ifPresent(stay -> expired.put(stay.entity(), stay)));
  }
}
