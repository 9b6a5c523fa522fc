package dev.gemel.twin.internal.network;

import dev.gemel.des.random.RandomStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One draw of all inputs.
 *
 * @param features if not null, takes the features of each uncertain input's value, by its name
 */
public record InputDraw(long seed, @Nullable Map<String, double[]> features) {
  public InputDraw(long seed) {
    this(seed, null);
  }

  public RandomStream stream(long key) {
    return RandomStream.of(seed, key);
  }
}
