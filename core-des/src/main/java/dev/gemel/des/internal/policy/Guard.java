package dev.gemel.des.internal.policy;

import java.util.List;

/** The condition of a rule. */
public sealed interface Guard {
  /** Times this close count as equal, since a sum of seconds since the epoch is rounded. */
  double TOLERANCE = 1e-5;

  boolean holds(Levels levels, double now);

  /** The comparisons in it, from left to right. */
  List<Threshold> thresholds();

  /** A level against a limit, with the signs of their difference for which it holds. */
  record Threshold(Level level, double limit, boolean below, boolean equal, boolean above)
      implements Guard {
    /** A rising level that has just reached its limit is above it from then on. */
    @Override
    public boolean holds(Levels levels, double now) {
      double value = levels.value(level, now);
      value = rises(value) ? value + TOLERANCE : level.kind().rises() ? 0 : value;
      return value < limit ? below : value > limit ? above : value == limit && equal;
    }

    /** The longest wait of an empty queue is given as -1, since it stays at 0. */
    private boolean rises(double value) {
      return level.kind().rises() && value >= 0;
    }

    @Override
    public List<Threshold> thresholds() {
      return List.of(this);
    }

    /** When it may change without an event. The clock is read each hour, for summer time. */
    double nextChange(Levels levels, double now) {
      double next =
          level.kind() == LevelKind.SIGNAL ? levels.nextStep(now) : Double.POSITIVE_INFINITY;
      if (level.station() < 0) {
        next = now + 3600 - (levels.value(Level.TIME, now) + TOLERANCE) % 3600 + TOLERANCE;
      }
      double value = level.kind().rises() ? levels.value(level, now) : Double.NaN;
      return rises(value) && value + TOLERANCE <= limit
          ? Math.min(next, now + limit - value)
          : next;
    }
  }

  /** All of its parts, or any of them. With none it is therefore always true, or never. */
  record Junction(boolean all, List<Guard> parts) implements Guard {
    @Override
    public boolean holds(Levels levels, double now) {
      for (Guard part : parts) {
        if (part.holds(levels, now) != all) {
          return !all;
        }
      }
      return all;
    }

    @Override
    public List<Threshold> thresholds() {
      return parts.stream().flatMap(part -> part.thresholds().stream()).toList();
    }
  }

  /** The opposite of a condition. */
  record Negation(Guard of) implements Guard {
    @Override
    public boolean holds(Levels levels, double now) {
      return !of.holds(levels, now);
    }

    @Override
    public List<Threshold> thresholds() {
      return of.thresholds();
    }
  }
}
