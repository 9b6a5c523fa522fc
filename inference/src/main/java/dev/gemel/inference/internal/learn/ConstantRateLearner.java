package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Poisson stream of constant rate. The posterior is the conjugate gamma, from Jeffreys' prior.
 */
public final class ConstantRateLearner extends ArrivalLearner {
  @Stored private OutageDetector outages = new OutageDetector();
  @Stored private double shape;
  @Stored private double exposure;
  @Stored private double begun = Double.NaN;
  @Stored private double last = Double.NaN;
  @Stored private long arrivals;
  @Stored private boolean counted;

  /** The longest of the first gaps, which is tested for an outage once the rate is known. */
  @Stored private double longestEarly;

  /** The prior is for the mean gap, in seconds. */
  public ConstantRateLearner(@Nullable MeanPrior meanPrior) {

    // The mean gap is then inverse gamma with the mean and deviation of that prior.
    shape = meanPrior == null ? 0.5 : 2 + Math.pow(meanPrior.mean() / meanPrior.sd(), 2);
    exposure = meanPrior == null ? 0 : meanPrior.mean() * (shape - 1);
  }

  @Override
  public void begin(double time) {
    begun = time;
    last = time;
  }

  @Override
  public void arrive(double time, double resolution) {
    double gap = (time - last) * factor(last, time);
    counted = false;
    last = time;
    if (time > begun && !outages.exclude(gap, () -> gap * shape / exposure)) {
      arrivals++;
      shape++;
      exposure += gap;
      if (arrivals <= OutageDetector.STEADY_ARRIVALS) {
        longestEarly = Math.max(longestEarly, gap);
      } else if (arrivals == 2 * OutageDetector.STEADY_ARRIVALS
          && outages.exclude(
              longestEarly, () -> longestEarly * shape / (exposure - longestEarly))) {
        shape--;
        exposure -= longestEarly;
      }
    }
  }

  @Override
  public void count(double from, double until, double count) {
    counted = true;
    last = until;
    if (!Double.isNaN(count)) {
      arrivals += (long) count;
      shape += count;
      exposure += (until - from) * factor(from, until);
    }
  }

  @Override
  public Posterior<TimeScaledDurations> posterior(double at) {
    double observed = exposure + (at > last && !counted ? (at - last) * factor(last, at) : 0);
    double time = observed > 0 ? observed : shape * RateLearner.UNKNOWN_GAP;
    double count = shape;
    Distribution gaps = new Exponential(1);
    return Posterior.of(
        "exponential",
        arrivals,
        horizon ->
            random -> new TimeScaledDurations(gaps, horizon.constant(random.gamma(count) / time)),
        horizon -> new TimeScaledDurations(gaps, horizon.constant(count / time)));
  }

  @Override
  public List<Change> changes() {
    return List.of();
  }

  @Override
  public long silences() {
    return outages.count();
  }

  @Override
  public double effectiveSize() {
    return Double.NaN;
  }
}
