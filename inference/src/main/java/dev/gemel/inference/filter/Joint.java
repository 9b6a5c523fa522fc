package dev.gemel.inference.filter;

import dev.gemel.inference.smc.Gaussian;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * A posterior over the parameters and the hidden state together. Immutable.
 *
 * @param samples states, each with the parameters that it was simulated under; none before the
 *     first observation
 */
public record Joint<S>(Memory memory, List<Sample<S>> samples) {
  private static final int NEIGHBOURS = 16;

  /** A state and its parameters. The array is not changed. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Sample<S>(double[] parameters, S state) {}

  /** Before any observation, for parameters that do not drift. */
  public static <S> Joint<S> before(Gaussian prior) {
    return new Joint<>(new Memory(prior, 1), List.of());
  }

  /** For given parameters, the states of the samples whose parameters lie nearest. Thread-safe. */
  public Function<double[], List<S>> states() {
    if (samples.isEmpty()) {
      return parameters -> List.of();
    }
    Gaussian spread =
        Gaussian.fit(samples.stream().map(Sample::parameters).toArray(double[][]::new), 0.95);
    List<double[]> scores =
        samples.stream().map(sample -> spread.toStandard(sample.parameters)).toList();
    return parameters -> {
      double[] own = spread.toStandard(parameters);
      double[] distances =
          scores.stream().mapToDouble(other -> MathArrays.distance(own, other)).toArray();
      double[] sorted = distances.clone();
      Arrays.sort(sorted);
      double reach = sorted[Math.min(NEIGHBOURS, sorted.length) - 1];
      return IntStream.range(0, distances.length)
          .filter(i -> distances[i] <= reach)
          .mapToObj(i -> samples.get(i).state)
          .toList();
    };
  }
}
