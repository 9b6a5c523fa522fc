package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Learns the gamma shape of the gaps between arrivals: 1 for Poisson, more for regular arrivals,
 * less for bursts. The share of one gap in the sum of two is beta(shape, shape) whatever the rate,
 * so this does not depend on the pattern or the drift. The posterior is on a grid, from two
 * sufficient statistics.
 */
final class GapShapeLearner extends Stateful<GapShapeLearner> {
  private static final double[] SHAPES =
      IntStream.rangeClosed(-6, 24).mapToDouble(i -> Math.pow(2, i / 2.0)).toArray();
  private static final double[] LOG_BETAS =
      Arrays.stream(SHAPES).map(k -> LogBeta.value(k, k)).toArray();

  /** Poisson has about nine tenths of the prior. */
  private static final double LOG_ODDS_OF_POISSON = Math.log(9.0 * SHAPES.length);

  private static final double FORGETTING_FACTOR = 0.999;

  @Stored private double pairs;
  @Stored private double logProducts;
  @Stored private double firstGap = Double.NaN;

  void add(double gap, double resolution) {
    double second = Math.max(gap, resolution / 4);
    double first = firstGap;
    firstGap = Double.isNaN(first) ? second : Double.NaN;
    // Rounding would distort a pair that spans only a few ticks of the clock.
    if (first + second >= 10 * resolution) {
      pairs = FORGETTING_FACTOR * pairs + 1;
      logProducts =
          FORGETTING_FACTOR * logProducts
              + Math.log(Math.max(1e-3, first * second / Math.pow(first + second, 2)));
    }
  }

  Weights posterior() {
    double[] logs = new double[SHAPES.length];
    Arrays.setAll(
        logs,
        i ->
            (SHAPES[i] - 1) * logProducts
                - pairs * LOG_BETAS[i]
                + (SHAPES[i] == 1 ? LOG_ODDS_OF_POISSON : 0));
    return Weights.ofLogs(logs);
  }

  static double shape(int index) {
    return SHAPES[index];
  }

  /** Gaps of mean 1. */
  static Distribution gaps(int index) {
    return SHAPES[index] == 1 ? new Exponential(1) : new Gamma(SHAPES[index], 1);
  }
}
