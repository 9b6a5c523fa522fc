package dev.gemel.twin.experiment;

import dev.gemel.inference.bart.Bart;
import dev.gemel.inference.bart.Effect;
import dev.gemel.inference.bart.HeldOut;
import java.util.List;
import java.util.Locale;

/**
 * How a metric depends on some inputs.
 *
 * @param metamodel predicts the mean of the metric from a value for each range
 * @param effects the most important first
 */
public record Exploration(
    String metric,
    List<Range> ranges,
    int replications,
    List<Point> points,
    Bart metamodel,
    List<Effect> effects,
    HeldOut heldOut,
    List<String> warnings) {
  /** Why a point was simulated. */
  public enum Role {
    DESIGN,
    LEAST_SURE,
    HELD_OUT;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A value for each range, and the mean of the metric in its runs. */
  public record Point(Role role, List<Double> values, double mean) {}
}
