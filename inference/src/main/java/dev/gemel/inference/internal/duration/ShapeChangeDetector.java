package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.List;
import java.util.Optional;

/** Tests each window of durations for a spread that differs from that of the learned shape. */
final class ShapeChangeDetector extends Stateful<ShapeChangeDetector> {
  private static final int WINDOW = 128;
  private static final double MIN_LOG_LIKELIHOOD_RATIO = 15;
  private static final double FORGETTING_FACTOR = 0.98;

  /** A busy stream would fill many windows a minute, and testing them all would be slow. */
  private static final double SECONDS_BETWEEN_TESTS = 600;

  @Stored private DurationHistogram recent = new DurationHistogram();

  /**
   * The recent changes, discounted by window. Each raises the threshold, since a spread that goes
   * to and fro is better learned as one shape.
   */
  @Stored(optional = true)
  private double changes;

  /** When the current window began. */
  @Stored private double begun = Double.NEGATIVE_INFINITY;

  /**
   * Takes durations that are rescaled to unit speed, and returns the window if it rejects the
   * shape. Windows are skipped only while the shape is {@code settled}.
   */
  Optional<DurationHistogram> observe(
      double now, List<CensoredDuration> durations, SpeedEstimator estimator, boolean settled) {
    if (recent.count() == 0) {
      if (settled && now - begun < SECONDS_BETWEEN_TESTS) {
        return Optional.empty();
      }
      begun = now;
    }
    durations.forEach(recent::add);
    if (recent.ended() < WINDOW) {
      return Optional.empty();
    }
    Optional<DurationHistogram> changed =
        Optional.of(recent)
            .filter(
                window ->
                    estimator.evidenceAgainst(window)
                        > MIN_LOG_LIKELIHOOD_RATIO * (1 + changes * changes));
    changes = FORGETTING_FACTOR * changes + (changed.isPresent() ? 1 : 0);
    recent = new DurationHistogram();
    return changed;
  }
}
