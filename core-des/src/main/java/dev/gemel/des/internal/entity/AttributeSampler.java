package dev.gemel.des.internal.entity;

import dev.gemel.des.random.RandomStream;
import java.util.List;

/** Draws the attributes of entities to come. */
@FunctionalInterface
public interface AttributeSampler {
  /** The result may be shared, and must not be changed. */
  double[] sample(RandomStream random);

  /** Fills in the unknown ones from a drawn entity (hot-deck imputation). */
  default double[] complete(List<Double> known, RandomStream random) {
    double[] values = sample(random).clone();
    for (int i = 0; i < Math.min(values.length, known.size()); i++) {
      values[i] = known.get(i).isNaN() ? values[i] : known.get(i);
    }
    return values;
  }
}
