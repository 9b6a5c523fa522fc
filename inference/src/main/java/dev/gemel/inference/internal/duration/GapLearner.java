package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.learn.ArrivalLearner;
import dev.gemel.inference.internal.learn.ConstantRateLearner;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Learns arrivals as a renewal process, whose gaps are durations of any family. */
public final class GapLearner extends ArrivalLearner {
  @Stored private DurationLearner gaps;
  @Stored private double last = Double.NaN;

  /** Counts say nothing of single gaps, so where there are any they are taken as Poisson counts. */
  @Stored(optional = true)
  private ConstantRateLearner counts;

  @Stored(optional = true)
  private boolean counted;

  public GapLearner(DurationLearner gaps, @Nullable MeanPrior meanGap) {
    counts = new ConstantRateLearner(meanGap);
    this.gaps = gaps;
  }

  /** The time before the first arrival is only the end of a gap, so it is not used. */
  @Override
  public void begin(double time) {}

  @Override
  public void arrive(double time, double resolution) {
    if (!Double.isNaN(last)) {
      double factor = factor(last, time);
      gaps.ended(factor == 1 ? last : time - (time - last) * factor, time, resolution);
      gaps.settle(time, DurationLearner.Ongoing.of());
    }
    last = time;
  }

  @Override
  public void count(double from, double until, double count) {
    counted = true;
    counts.count(until - (until - from) * factor(from, until), until, count);
  }

  @Override
  public Posterior<TimeScaledDurations> posterior(double at) {
    return counted && Double.isNaN(last)
        ? counts.posterior(at)
        : gaps.posterior(
            at,
            Double.isNaN(last) ? DurationLearner.Ongoing.of() : DurationLearner.Ongoing.of(last));
  }

  @Override
  public List<Change> changes() {
    return gaps.changes();
  }

  @Override
  public long silences() {
    return gaps.outliers();
  }

  @Override
  public double effectiveSize() {
    return gaps.effectiveSize();
  }
}
