package dev.gemel.twin.forecast;

import dev.gemel.des.random.RandomStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One draw of all inputs, in the making.
 *
 * @param traits takes the {@link DrawFeatures} of each input that is in doubt, if they are wanted
 */
record InputDraw(long seed, @Nullable Map<String, double[]> traits) {
  InputDraw(long seed) {
    this(seed, null);
  }

  /** An input's stream goes by its name, so a what-if that changes one leaves the others' draws. */
  RandomStream stream(String name) {
    return RandomStream.of(seed, name.hashCode());
  }
}
