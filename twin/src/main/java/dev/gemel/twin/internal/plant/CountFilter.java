package dev.gemel.twin.internal.plant;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Completions;
import java.util.Optional;

/**
 * Pairs a counter's increments with the busy time behind them, and holds back what a faulty counter
 * gives. Intervals without a count wait for the next count, which shows whether the counter was
 * only slow to report.
 */
public final class CountFilter extends Stateful<CountFilter> {
  /** A counter is stuck when it has missed so many parts. */
  private static final double STUCK = 12;

  private static final double ENOUGH = 10;
  private static final double MEMORY = 200;
  private static final int MAX_OUTLIERS_IN_A_ROW = 2;

  /** What is held back: since when, its busy time with the variance of that, and its count. */
  @Stored private double from = Double.NaN;

  @Stored private double busy;
  @Stored private double variance;
  @Stored private double count;
  @Stored private boolean stuck;
  @Stored private int outliers;

  /** Recent counts and their busy time. */
  @Stored private double recentCount;

  @Stored private double recentBusy;

  /** The count to expect in some busy time; NaN while too few have been seen. */
  double expected(double seconds) {
    return recentCount < ENOUGH ? Double.NaN : seconds * recentCount / recentBusy;
  }

  /** Whether a count is far beyond any that its interval could have. */
  boolean isAbsurd(double parts, double serverTime) {
    outliers = parts > 10 * expected(serverTime + busy) + 20 ? outliers + 1 : 0;
    return outliers > 0 && outliers <= MAX_OUTLIERS_IN_A_ROW;
  }

  /** Takes an interval, and returns what can now be learned from. */
  public Optional<Completions> add(Completions interval, Runnable isStuck) {
    from = Double.isNaN(from) ? interval.from() : from;
    busy += interval.busy();
    variance += interval.busyVariance();
    count += interval.count();
    if (count <= 0 && !stuck && expected(busy) > STUCK) {
      stuck = true;
      isStuck.run();
    }
    if (count <= 0 || busy <= 0) {
      return Optional.empty();
    }
    boolean missed = stuck && count < expected(busy) / 2;
    Completions all =
        new Completions(
            from, interval.until(), count, busy, variance, interval.servers(), interval.signals());
    double kept = Math.exp(-count / MEMORY);
    // Even what is left out lowers the rate a little, so that a much slower product is believed.
    recentBusy = kept * recentBusy + (missed ? recentBusy / 5 : busy);
    recentCount = kept * recentCount + (missed ? 0 : count);
    discard();
    return missed ? Optional.empty() : Optional.of(all);
  }

  public void discard() {
    from = Double.NaN;
    busy = variance = count = 0;
    stuck = false;
  }
}
