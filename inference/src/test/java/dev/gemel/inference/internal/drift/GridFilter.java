package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The exact filter for the mean of exponential values, whose log takes a normal step or a jump
 * after each.
 */
final class GridFilter {
  private static final int POINTS = 401;
  private static final double SPACING = 0.005;

  private final double[] means = new double[POINTS];
  private final double[] kernel;
  private final double jump;
  private double[] shares = new double[POINTS];

  /** The prior is flat within a factor of e of {@code centre}, and so is the target of a jump. */
  GridFilter(double centre, double stepSd, double jump) {
    this.jump = jump;
    Arrays.setAll(means, i -> centre * Math.exp((i - (POINTS - 1) / 2.0) * SPACING));
    Arrays.fill(shares, 1.0 / POINTS);
    int reach = (int) Math.ceil(4 * stepSd / SPACING);
    Weights bell =
        Weights.ofLogs(
            IntStream.rangeClosed(-reach, reach)
                .mapToDouble(i -> i == 0 ? 0 : -Math.pow(i * SPACING / stepSd, 2) / 2)
                .toArray());
    kernel = IntStream.range(0, bell.size()).mapToDouble(bell::share).toArray();
  }

  void observe(double value) {
    double[] next = new double[POINTS];
    double total = 0;
    for (int i = 0; i < POINTS; i++) {
      double weight = shares[i] * Math.exp(-value / means[i]) / means[i];
      total += weight;
      for (int k = 0; k < kernel.length; k++) {
        next[Math.max(0, Math.min(POINTS - 1, i + k - kernel.length / 2))] += weight * kernel[k];
      }
    }
    for (int i = 0; i < POINTS; i++) {
      next[i] = (1 - jump) * next[i] / total + jump / POINTS;
    }
    shares = next;
  }

  /** Evenly spread draws of the mean. */
  Draws draws() {
    return new Draws(
        Arrays.stream(Weights.of(shares).resample(200, RandomStream.of(1)))
            .mapToDouble(i -> means[i])
            .toArray());
  }
}
