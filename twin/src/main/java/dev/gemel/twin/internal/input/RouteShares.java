package dev.gemel.twin.internal.input;

import dev.gemel.des.internal.entity.RouteChooser;
import dev.gemel.inference.internal.learn.Shares;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The shares of all entities that go to each target, and how they were learned to depend on each.
 *
 * @param chooser gives a target's place among all of them
 * @param effects odds ratios that are worth reporting, by name
 */
public record RouteShares(
    Shares shares, @Nullable RouteChooser chooser, Map<String, Double> effects) {
  public static RouteShares of(double[] shares) {
    return new RouteShares(Shares.of(shares), null, Map.of());
  }
}
