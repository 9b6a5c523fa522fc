package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.PoissonCount;
import java.util.ArrayList;
import java.util.List;

/** The durations since the speed was last measured, with their start times. */
final class DurationBatch extends Stateful<DurationBatch> {
  /** Fewer durations than this could be outliers, and may move the speed only a little. */
  static final int MIN_TO_JUMP = 4;

  private record Observation(double start, double low, double high) {}

  @Stored(columns = true)
  private List<Observation> observations = new ArrayList<>();

  @Stored private double opened = Double.NEGATIVE_INFINITY;
  @Stored private int ended;

  /** Begins the next batch. */
  void open(double now) {
    observations = new ArrayList<>();
    opened = now;
    ended = 0;
  }

  void add(CensoredDuration duration, double start) {
    observations.add(new Observation(start, duration.low(), duration.high()));
    ended += duration.hasEnded() ? 1 : 0;
  }

  int size() {
    return observations.size();
  }

  List<CensoredDuration> durations() {
    return first(size(), 1);
  }

  /** The first {@code count} durations, multiplied by a factor. */
  List<CensoredDuration> first(int count, double factor) {
    List<CensoredDuration> durations = new ArrayList<>(count);
    for (Observation each : observations.subList(0, count)) {
      durations.add(new CensoredDuration(each.low * factor, each.high * factor));
    }
    return durations;
  }

  int ended() {
    return ended;
  }

  double opened() {
    return opened;
  }

  /**
   * The likelihood of the log speed as a Poisson count, linearised at {@code logSpeed}. If that
   * fits badly, it is linearised at the speed that fits the batch, which is found by bisection.
   */
  PoissonCount measure(SpeedEstimator estimator, double logSpeed) {
    double centre = logSpeed;
    double hazard = hazard(estimator, centre);
    double slope = estimator.slope();
    boolean stalled = hazard - ended > (MIN_TO_JUMP - 0.5) * CensoredDuration.MAX_HAZARD;
    if (stalled
        || (ended >= MIN_TO_JUMP * estimator.endsPerUnit()
            && Math.abs(hazard - ended) > 3 * Math.sqrt(Math.min(hazard, ended)))) {
      double before = hazard;
      double balance = Math.max(1, ended);
      double low = logSpeed - 8;
      double high = logSpeed + 8;
      while ((high - low) * estimator.slope() > 0.05) {
        centre = (low + high) / 2;
        hazard = hazard(estimator, centre);
        low = hazard < balance ? centre : low;
        high = hazard < balance ? high : centre;
      }
      hazard = Math.max(hazard, balance / 4);
      // In a heavy tail the hazard hardly grows with the speed. At the usual slope, a few ends that
      // came close together would seem far less likely at the old speed than they are.
      if (centre > logSpeed && hazard > before) {
        slope = Math.min(slope, Math.log(hazard / before) / (centre - logSpeed));
      }
    }
    return new PoissonCount(ended, hazard + 1e-9, slope, centre);
  }

  /** The hazard accumulated since the batch opened; earlier batches have counted the rest. */
  private double hazard(SpeedEstimator estimator, double logSpeed) {
    double factor = estimator.factor(logSpeed);
    double sum = 0;
    for (Observation each : observations) {
      sum +=
          estimator.hazard((opened - each.start) * factor, each.low * factor, each.high * factor);
    }
    return sum;
  }
}
