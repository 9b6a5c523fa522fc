package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A posterior over distributions that does not change with time.
 *
 * @param family its name in results
 * @param estimate a typical draw
 */
public record Doubt(
    String family,
    long observations,
    Function<RandomStream, Distribution> sampler,
    Distribution estimate) {
  public Distribution draw(RandomStream random) {
    return sampler.apply(random);
  }

  /** The posterior for a function of the variable. */
  public Doubt map(UnaryOperator<Distribution> function) {
    return new Doubt(family, observations, sampler.andThen(function), function.apply(estimate));
  }
}
