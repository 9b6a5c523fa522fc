package dev.gemel.inference.sample;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Empirical;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The posterior over distributions on the values that were seen (Rubin, 1981). Under right
 * censoring each value's hazard is a beta variable (Lo, 1993), and the mass beyond the last of them
 * is put at the largest bound.
 */
@Internal
public final class BayesianBootstrap {
  private final LifeTable table;
  private final double[] values;

  /** The sample may be censored on the right only. */
  public BayesianBootstrap(Sample sample) {
    if (sample.censored() > sample.rightCensored() || sample.censored() == sample.size()) {
      throw new IllegalArgumentException(
          "the empirical family needs values that were seen, and takes no intervals or upper"
              + " bounds; choose another family");
    }
    table = LifeTable.of(sample);
    double largest = IntStream.range(0, sample.size()).mapToDouble(sample::low).max().orElseThrow();
    double[] seen = table.values();
    values =
        largest > seen[seen.length - 1]
            ? MathArrays.concatenate(seen, new double[] {largest})
            : seen;
  }

  /** The posterior mean. */
  public Distribution estimate() {
    return with((events, survivors) -> events / (events + survivors));
  }

  public Distribution draw(RandomStream random) {
    return with(
        (events, survivors) -> {
          double ended = random.gamma(events);
          return survivors == 0 ? 1 : ended / (ended + random.gamma(survivors));
        });
  }

  private Distribution with(DoubleBinaryOperator hazard) {
    double[] chances = Arrays.copyOf(table.chances(hazard), values.length);
    chances[values.length - 1] += Math.max(0, 1 - Arrays.stream(chances).sum());
    return new Empirical(values, chances);
  }
}
