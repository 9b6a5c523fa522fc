package dev.gemel.inference.bart;

import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * How a fit did on rows that it had not seen.
 *
 * @param rmse the root of the mean squared error
 * @param explained the share of the outcomes' variance that it predicted
 * @param coverage the share of outcomes within their 90% predictive intervals, taken as normal
 */
public record HeldOut(
    double rmse, double explained, double coverage, List<Double> actual, List<Double> predicted) {
  private static final double Z_95 = 1.6448536;

  static HeldOut of(Bart bart, double[][] rows, double[] outcomes) {
    List<Double> predicted = new ArrayList<>();
    double squares = 0;
    int covered = 0;
    double noise = bart.noise().mean();
    for (int i = 0; i < rows.length; i++) {
      Draws mean = bart.at(rows[i]);
      double error = outcomes[i] - mean.mean();
      predicted.add(mean.mean());
      squares += error * error;
      covered += Math.abs(error) <= Z_95 * Math.hypot(mean.sd(), noise) ? 1 : 0;
    }
    double total = new Draws(outcomes).variance() * (rows.length - 1);
    return new HeldOut(
        Math.sqrt(squares / rows.length),
        total == 0 ? 0 : 1 - squares / total,
        (double) covered / rows.length,
        Arrays.stream(outcomes).boxed().toList(),
        List.copyOf(predicted));
  }
}
