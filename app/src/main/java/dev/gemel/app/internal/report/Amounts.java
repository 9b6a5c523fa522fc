package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.inference.output.Interval;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.Unit;

/** Writes a metric's values for people. */
public final class Amounts {
  private Amounts() {}

  public static String of(String metric, double value) {
    if (!Double.isFinite(value)) {
      return "?";
    }
    if (value < 0) {
      return "-" + of(metric, -value);
    }
    return isDuration(metric) ? DurationText.format(value) : DurationText.figures(value);
  }

  public static String percent(double share) {
    return Math.round(100 * share) + "%";
  }

  /** A chance as it was given, like 99.5%. */
  static String exactPercent(double share) {
    return DurationText.figures(100 * share) + "%";
  }

  static String between(String metric, double low, double high) {
    return of(metric, low) + " to " + of(metric, high);
  }

  static String between(String metric, Interval interval) {
    return between(metric, interval.low(), interval.high());
  }

  /** For the axis of a plot. */
  static String label(String metric) {
    return isDuration(metric) ? metric + " (s)" : metric;
  }

  static boolean isDuration(String metric) {
    return Metrics.unit(metric) == Unit.SECONDS;
  }
}
