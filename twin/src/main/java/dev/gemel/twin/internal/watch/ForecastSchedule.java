package dev.gemel.twin.internal.watch;

import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.util.List;

/**
 * When and how a live twin makes its scheduled forecasts. Times are seconds.
 *
 * @param every they are made at its multiples, which are also the steps of the twin's history
 * @param horizon a multiple of {@code every}
 * @param replications 0 if none are made
 * @param corrects whether the twin corrects its forecasts from their record
 */
public record ForecastSchedule(
    double every, double horizon, int replications, boolean corrects, List<AlertRule> rules) {
  public static final ForecastSchedule DEFAULT =
      new ForecastSchedule(900, 3600, 400, true, List.of());

  /** The most steps in a horizon, which is also how many the history keeps. */
  public static final int MAX_STEPS = 96;

  private static final double MAX_EVENTS = 3e7;
  private static final int MIN_REPLICATIONS = 20;

  /**
   * An alert that fires while the condition's chance over the next {@code within} is above {@code
   * chance}.
   */
  public record AlertRule(
      String name, String text, Condition condition, double within, double chance) {}

  /** Whether any are made. */
  public boolean isOn() {
    return replications > 0;
  }

  /** A forecast over so many seconds. A large model gets fewer runs, so that it keeps up. */
  public Forecast forecast(Snapshot snapshot, double seconds, long seed) {
    double affordable =
        Math.max(MIN_REPLICATIONS, MAX_EVENTS / (1 + snapshot.expectedEvents(seconds)));
    return snapshot.forecast(
        new Request(seconds, 0, (int) Math.min(replications, affordable), seed, 1));
  }
}
