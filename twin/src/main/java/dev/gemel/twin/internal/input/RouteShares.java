package dev.gemel.twin.internal.input;

import dev.gemel.des.internal.entity.RouteChooser;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The shares of all entities that go to each target, and how they were learned to depend on each.
 *
 * @param effects odds ratios that are worth reporting, by name
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
public record RouteShares(
    double[] shares, @Nullable RouteChooser chooser, Map<String, Double> effects) {
  public static RouteShares of(double[] shares) {
    return new RouteShares(shares, null, Map.of());
  }
}
