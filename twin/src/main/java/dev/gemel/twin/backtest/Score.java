package dev.gemel.twin.backtest;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;

/** How well one forecaster did on one metric. */
public final class Score {
  private final Tally crps = new Tally();
  private final Tally covered = new Tally();
  private final int[] pit = new int[10];

  Score() {}

  void add(Draws draws, double actual, RandomStream ties) {
    crps.add(draws.crps(actual));
    covered.add(draws.covers(actual, 0.9) ? 1 : 0);
    pit[(int) (draws.pit(actual, ties.uniform()) * pit.length)]++;
  }

  /** The mean continuous ranked probability score, in the metric's unit. Lower is better. */
  public double crps() {
    return crps.mean();
  }

  /** The share of windows whose actual value lay in the central 90% interval. */
  public double coverage() {
    return covered.mean();
  }

  /** The histogram of the probability integral transform; each bin has 0.1 if calibrated. */
  public double[] pit() {
    return Arrays.stream(pit).mapToDouble(count -> (double) count / crps.count()).toArray();
  }
}
