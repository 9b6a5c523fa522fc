package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import java.util.List;
import java.util.Optional;

/**
 * Looks at the latest spells, some at a time, for a spread that the learned shape does not have.
 */
final class ShapeChangeDetector {
  private static final int RECENT = 128;

  /** A busy stream would bring many looks a minute, and each costs as much as its spells do. */
  private static final double SECONDS_BETWEEN_LOOKS = 600;

  private DurationHistogram recent = new DurationHistogram();

  /** When it began to gather the recent spells. */
  private double begun = Double.NEGATIVE_INFINITY;

  ShapeChangeDetector() {}

  ShapeChangeDetector(ShapeChangeDetector other) {
    recent = new DurationHistogram(other.recent);
    begun = other.begun;
  }

  /**
   * Takes spells with their pace taken out, and returns the recent ones if they no longer have the
   * shape. Only a {@code settled} shape may go unwatched for some minutes.
   */
  Optional<DurationHistogram> see(
      double now, List<CensoredDuration> spells, SpeedEstimator yardstick, boolean settled) {
    if (recent.spells() == 0) {
      if (settled && now - begun < SECONDS_BETWEEN_LOOKS) {
        return Optional.empty();
      }
      begun = now;
    }
    spells.forEach(recent::add);
    if (recent.ended() < RECENT) {
      return Optional.empty();
    }
    Optional<DurationHistogram> unlike = Optional.of(recent).filter(yardstick::isOutdatedBy);
    recent = new DurationHistogram();
    return unlike;
  }

  Saved save() {
    return new Saved().put("recent", recent.save()).put("begun", begun);
  }

  void restore(Saved saved) {
    recent = DurationHistogram.restore(saved.part("recent"));
    begun = saved.number("begun");
  }
}
