package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import java.util.List;

/**
 * Learns a stream of arrivals from their times, in seconds since the epoch, which never run back.
 */
public interface ArrivalLearner {
  /** Watching began at this time. An arrival at that very moment says nothing about the rate. */
  void begin(double time);

  /** Something arrived. Times are rounded to {@code resolution} seconds. */
  void arrive(double time, double resolution);

  /**
   * A counter says that so many arrived from one time to another; NaN if that is not known. After
   * its last reading, silence is no evidence.
   */
  void count(double from, double until, double count);

  /** The posterior of the gaps, given that nothing more has arrived up to {@code at}. */
  Posterior<TimeScaledDurations> posterior(double at);

  /** The latest steps in the rate, earliest first; none if it may not drift. */
  List<Change> changes();

  /** How many silences were too long to be chance, and were not taken as a fall in the rate. */
  long silences();

  /** An independent copy. */
  ArrivalLearner copy();

  /** The effective number of particles; NaN if the posterior has none. */
  double effectiveSize();

  Saved save();

  /** Takes up the state of a learner that was made as this one was. This one must be new. */
  void restore(Saved saved);
}
