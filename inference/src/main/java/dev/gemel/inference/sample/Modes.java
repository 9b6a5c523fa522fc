package dev.gemel.inference.sample;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Empirical;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Looks for a valley that is clearly lower than a peak on each side, in kernel densities of several
 * bandwidths (after Chaudhuri and Marron, 1999), and for a heap on one value.
 */
final class Modes {
  private static final int GRID = 100;

  /** In standard errors. It allows for the search: flat data pass it less than once in 100. */
  private static final double MIN_DEPTH = 3.5;

  private Modes() {}

  static Optional<IidViolation> two(Sample sample, SurvivalCurve full) {
    // Under heavy censoring the curve is too uncertain in its tail for this test.
    if (sample.censored() > sample.size() / 5 || full.size() < 5) {
      return Optional.empty();
    }
    SurvivalCurve curve = full.coarsened(1000);
    int n = sample.size() - sample.censored();
    double[] values = IntStream.range(0, curve.size()).mapToDouble(curve::value).toArray();
    double[] counts =
        IntStream.range(0, curve.size()).mapToDouble(i -> n * curve.chance(i)).toArray();
    Optional<IidViolation> plain = valley(values, counts, false);
    return plain.isPresent() || values[0] <= 0
        ? plain
        : valley(Arrays.stream(values).map(Math::log).toArray(), counts, true);
  }

  private static Optional<IidViolation> valley(double[] values, double[] counts, boolean logs) {
    Distribution shape = new Empirical(values, counts);
    double from = shape.quantile(0.01);
    double range = shape.quantile(0.99) - from;
    LocalResolution resolution = new LocalResolution(values, counts, range);
    DoubleUnaryOperator place = g -> from + range * g / GRID;
    DoubleUnaryOperator shown = logs ? place.andThen(Math::exp) : place;
    for (double width : new double[] {0.09 * range, 0.06 * range, 0.04 * range, 0.025 * range}) {
      double[] density = new double[GRID + 1];
      double[] variance = new double[GRID + 1];
      for (int g = 0; g <= GRID; g++) {
        for (int i = 0; i < values.length; i++) {
          double kernel =
              Math.exp(-0.5 * Math.pow((values[i] - place.applyAsDouble(g)) / width, 2));
          density[g] += counts[i] * kernel;
          variance[g] += counts[i] * kernel * kernel;
        }
      }
      for (int g = 1; g < GRID; g++) {
        int low = g;
        IntPredicate clear =
            peak ->
                density[peak] > 1.2 * density[low]
                    && density[peak] - density[low]
                        > MIN_DEPTH * Math.sqrt(variance[peak] + variance[low])
                    && resolution.at(place.applyAsDouble(peak)) < width;
        int left = highest(density, 0, g);
        int right = highest(density, g + 1, GRID + 1);
        if (density[g] <= Math.min(density[g - 1], density[g + 1])
            && clear.test(left)
            && clear.test(right)) {
          return Optional.of(
              new IidViolation.TwoModes(
                  shown.applyAsDouble(left),
                  shown.applyAsDouble(g),
                  shown.applyAsDouble(right),
                  logs));
        }
      }
    }
    return Optional.empty();
  }

  private static int highest(double[] density, int from, int to) {
    return IntStream.range(from, to)
        .boxed()
        .max(Comparator.comparingDouble(g -> density[g]))
        .orElseThrow();
  }

  /**
   * The most frequent value, if it holds a twentieth of all and four times what its neighbours do.
   */
  static Optional<IidViolation> heap(Sample sample, SurvivalCurve curve) {
    if (curve.size() < 10 || sample.censored() > 0) {
      return Optional.empty();
    }
    int top =
        highest(
            IntStream.range(0, curve.size()).mapToDouble(curve::chance).toArray(), 0, curve.size());
    double beside =
        Math.max(
            top == 0 ? 0 : curve.chance(top - 1),
            top == curve.size() - 1 ? 0 : curve.chance(top + 1));
    double share = curve.chance(top);
    return share > 0.05 && share > 4 * beside && (share - beside) * sample.size() > 10
        ? Optional.of(new IidViolation.Heap(curve.value(top), share))
        : Optional.empty();
  }
}
