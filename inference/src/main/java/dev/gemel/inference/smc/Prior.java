package dev.gemel.inference.smc;

import dev.gemel.des.random.RandomStream;

/** A proper prior over a vector of parameters. Its log density may leave out a constant. */
public interface Prior extends LogDensity {
  double[] sample(RandomStream random);
}
