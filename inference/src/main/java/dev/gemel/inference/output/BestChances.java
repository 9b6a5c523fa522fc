package dev.gemel.inference.output;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.correlation.Covariance;

/**
 * The posterior probability that each of several systems has the least mean under the true inputs.
 */
public final class BestChances {
  private static final int DRAWS = 20_000;

  private BestChances() {}

  /**
   * The systems' differences from the best of those with most values are taken as jointly
   * Student-t. Their covariance is the error of the means, plus what the draws of the inputs add by
   * one-way analysis of variance.
   *
   * @param values of each system; those at one index share their random numbers
   * @param perDraw how many values in a row share a draw of the inputs; 1 if the inputs are known
   */
  public static double[] of(List<double[]> values, int perDraw, long seed) {
    int systems = values.size();
    // Against a noisy loser, two close rivals with unequal runs would lose their pairing.
    double[] base =
        Collections.max(
            values,
            Comparator.<double[]>comparingInt(own -> own.length)
                .thenComparingDouble(own -> -new Draws(own).mean()));
    List<double[]> gaps =
        values.stream()
            .map(own -> IntStream.range(0, own.length).mapToDouble(i -> own[i] - base[i]).toArray())
            .toList();
    double[][] covariance = new double[systems][systems];
    for (int i = 0; i < systems; i++) {
      for (int j = 0; j <= i; j++) {
        covariance[i][j] = covariance(gaps.get(i), gaps.get(j), perDraw);
        covariance[j][i] = covariance[i][j];
      }
    }
    double scale =
        Math.max(
            Double.MIN_NORMAL,
            IntStream.range(0, systems).mapToDouble(i -> covariance[i][i]).max().orElseThrow());
    EigenDecomposition parts =
        new EigenDecomposition(MatrixUtils.createRealMatrix(covariance).scalarMultiply(1 / scale));
    double[] means = gaps.stream().mapToDouble(own -> new Draws(own).mean()).toArray();
    // Systems with the same values tie in every draw, which rounding must not decide.
    int[] firstAlike =
        IntStream.range(0, systems)
            .map(
                i ->
                    IntStream.rangeClosed(0, i)
                        .filter(j -> Arrays.equals(values.get(i), values.get(j)))
                        .findFirst()
                        .orElseThrow())
            .toArray();
    double degrees =
        values.stream().mapToDouble(own -> (double) own.length / perDraw - 1).min().orElseThrow();
    RandomStream random = RandomStream.of(seed);
    double[] chances = new double[systems];
    for (int draw = 0; draw < DRAWS; draw++) {
      double widening = Math.sqrt(degrees / (2 * random.gamma(degrees / 2)));
      double[] noise =
          Arrays.stream(parts.getRealEigenvalues())
              .map(
                  variance -> Math.sqrt(scale * Math.max(0, variance)) * widening * random.normal())
              .toArray();
      double[] offsets = parts.getV().operate(noise);
      double[] truths = Arrays.stream(firstAlike).mapToDouble(i -> means[i] + offsets[i]).toArray();
      double least = Arrays.stream(truths).min().orElseThrow();
      int[] winners = IntStream.range(0, systems).filter(i -> truths[i] == least).toArray();
      for (int winner : winners) {
        chances[winner] += 1.0 / winners.length;
      }
    }
    return Arrays.stream(chances).map(wins -> wins / DRAWS).toArray();
  }

  private static double covariance(double[] a, double[] b, int perDraw) {
    int groups = Math.min(a.length, b.length) / perDraw;
    int shared = groups * perDraw;
    double[] meansOfA = groupMeans(a, groups, perDraw);
    double[] meansOfB = groupMeans(b, groups, perDraw);
    double between = new Covariance().covariance(meansOfA, meansOfB);
    double error = between * perDraw / Math.max(a.length, b.length);
    if (perDraw == 1) {
      return error;
    }
    double within =
        IntStream.range(0, shared)
                .mapToDouble(i -> (a[i] - meansOfA[i / perDraw]) * (b[i] - meansOfB[i / perDraw]))
                .sum()
            / (shared - groups);
    double epistemic = between - within / perDraw;
    return error + (Arrays.equals(a, b) ? Math.max(0, epistemic) : epistemic);
  }

  private static double[] groupMeans(double[] values, int groups, int size) {
    return Arrays.stream(Interval.batchSums(Arrays.copyOf(values, groups * size), groups))
        .map(sum -> sum / size)
        .toArray();
  }
}
