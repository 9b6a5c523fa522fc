package dev.gemel.twin.backtest;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** How well one forecaster did on one metric. */
public final class Score {
  private final Tally crps = new Tally();
  private final Tally covered = new Tally();
  private final int[] pit = new int[10];

  private final List<Window> windows = new ArrayList<>();

  /** One forecast, by the time of its start in seconds since the epoch, and how it turned out. */
  @Internal
  public record Window(double at, double q05, double q50, double q95, double actual) {}

  Score() {}

  @Internal
  public List<Window> windows() {
    return Collections.unmodifiableList(windows);
  }

  void add(long start, Draws draws, double actual, RandomStream ties) {
    windows.add(
        new Window(
            Event.seconds(start),
            draws.quantile(0.05),
            draws.quantile(0.5),
            draws.quantile(0.95),
            actual));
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
