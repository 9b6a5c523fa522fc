package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.inference.internal.drift.Change;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Learns an arrival process from its times, in seconds since the epoch, which never decrease. */
public abstract class ArrivalLearner extends Stateful<ArrivalLearner> {
  private DoubleUnaryOperator factors = time -> 1;

  /**
   * Says by what known factor the rate is multiplied at each time, as in a campaign. The rate is
   * then learned without it.
   */
  public void knownFactors(DoubleUnaryOperator byTime) {
    factors = byTime;
  }

  /** The known factor in the middle of a period, which is short beside those of the factors. */
  protected double factor(double from, double until) {
    return factors.applyAsDouble((from + until) / 2);
  }

  /** Observation began at this time. An arrival at that very moment says nothing about the rate. */
  public abstract void begin(double time);

  /** Something arrived. Times are rounded to {@code resolution} seconds. */
  public abstract void arrive(double time, double resolution);

  /**
   * A counter says that so many arrived from one time to another; NaN if that is not known. The
   * time after its last reading is unobserved.
   */
  public abstract void count(double from, double until, double count);

  /** The posterior of the gaps, given that nothing more has arrived up to {@code at}. */
  public abstract Posterior<TimeScaledDurations> posterior(double at);

  /** The latest steps in the rate, earliest first; none if it may not drift. */
  public abstract List<Change> changes();

  /** How many silences were taken as outages or closures, and not as a fall in the rate. */
  public abstract long silences();

  /** The effective number of particles; NaN if the posterior has none. */
  public abstract double effectiveSize();

  /** The variance of counts that were read, over that of Poisson counts. */
  public double dispersion() {
    return 1;
  }
}
