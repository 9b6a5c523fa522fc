package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Poisson stream of constant rate. The posterior is the conjugate gamma, from Jeffreys' prior.
 */
public final class ConstantRateLearner extends ArrivalLearner {
  private final OutageDetector silences;
  private double shape;
  private double exposure;
  private double begun = Double.NaN;
  private double last = Double.NaN;
  private long arrivals;
  private boolean counted;

  /** The longest of the gaps that came before there was a rate to judge them by. */
  private double longestEarly;

  /** The guess is of the mean gap, in seconds. */
  public ConstantRateLearner(@Nullable MeanPrior guess) {
    silences = new OutageDetector();
    // The mean gap is then inverse gamma with the mean and deviation of the guess.
    shape = guess == null ? 0.5 : 2 + Math.pow(guess.mean() / guess.sd(), 2);
    exposure = guess == null ? 0 : guess.mean() * (shape - 1);
  }

  private ConstantRateLearner(ConstantRateLearner other) {
    silences = other.silences.copy();
    shape = other.shape;
    exposure = other.exposure;
    begun = other.begun;
    last = other.last;
    arrivals = other.arrivals;
    counted = other.counted;
    longestEarly = other.longestEarly;
  }

  @Override
  public void begin(double time) {
    begun = time;
    last = time;
  }

  @Override
  public void arrive(double time, double resolution) {
    double gap = time - last;
    counted = false;
    last = time;
    if (time > begun && !silences.setAside(gap, () -> gap * shape / exposure)) {
      arrivals++;
      shape++;
      exposure += gap;
      if (arrivals <= OutageDetector.STEADY_ARRIVALS) {
        longestEarly = Math.max(longestEarly, gap);
      } else if (arrivals == 2 * OutageDetector.STEADY_ARRIVALS
          && silences.setAside(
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
      exposure += until - from;
    }
  }

  @Override
  public Posterior<TimeScaledDurations> posterior(double at) {
    double watched = exposure + (at > last && !counted ? at - last : 0);
    double time = watched > 0 ? watched : shape * RateLearner.UNKNOWN_GAP;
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
    return silences.count();
  }

  @Override
  public ArrivalLearner copy() {
    return new ConstantRateLearner(this);
  }

  @Override
  public double effectiveSize() {
    return Double.NaN;
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("shape", shape)
        .put("exposure", exposure)
        .put("begun", begun)
        .put("last", last)
        .put("arrivals", arrivals)
        .put("counted", counted)
        .put("longest_early", longestEarly)
        .put("silences", silences.save());
  }

  @Override
  public void restore(Saved saved) {
    shape = saved.number("shape");
    exposure = saved.number("exposure");
    begun = saved.number("begun");
    last = saved.number("last");
    arrivals = saved.whole("arrivals");
    counted = saved.flag("counted");
    longestEarly = saved.number("longest_early");
    silences.restore(saved.part("silences"));
  }
}
