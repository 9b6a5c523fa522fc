package dev.gemel.inference.drift;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.inference.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;

/**
 * A particle filter over how a level moves, with the level itself integrated out in each particle
 * (Chen and Liu, 2000). The data so choose the speed of drift, including none.
 *
 * <p>The way a level moves can itself change. So each generation has scouts: copies with other
 * dynamics, or a step just now. They are many but hold little weight until the data favour them.
 */
final class DriftFilter {
  private static final int SETTLED = 48;
  private static final int SCOUTS = 16;
  private static final double SCOUT_WEIGHT = 0.01;
  private static final int BATCHES_PER_GENERATION = 12;
  private static final double STEP_VARIANCE = 0.1;

  Track[] tracks;
  Weights weights;
  WeeklyPattern pattern;
  private final RandomStream random;
  private double time;
  private long slot;
  private int batches;

  /**
   * Starts from a belief about the log level less the pattern. A third of the weight is on no
   * drift.
   */
  DriftFilter(
      WeeklyPattern pattern, double time, long slot, double level, double variance, long seed) {
    this.pattern = pattern;
    this.time = time;
    this.slot = slot;
    random = RandomStream.of(seed);
    tracks = new Track[SETTLED + SCOUTS];
    for (int i = 0; i < tracks.length; i++) {
      tracks[i] =
          new Track(i % 3 == 0 ? Dynamics.still(random) : Dynamics.moving(random), level, variance);
      tracks[i].renew(Dynamics.SLOT, pattern.logVariance(slot));
    }
    weights = Weights.equal(tracks.length);
  }

  DriftFilter(DriftFilter other) {
    tracks =
        Arrays.stream(other.tracks)
            .map(track -> new Track(track, track.dynamics))
            .toArray(Track[]::new);
    weights = other.weights;
    pattern = other.pattern;
    random = other.random.copy();
    time = other.time;
    slot = other.slot;
    batches = other.batches;
  }

  /** Takes a new pattern. The lasting part gives up whatever the pattern has gained. */
  void replacePattern(WeeklyPattern next) {
    double shift = next.shiftFrom(pattern);
    for (Track track : tracks) {
      track.mean[Dynamics.LASTING] -= shift;
    }
    pattern = next;
  }

  void advance(double newTime, long newSlot) {
    double seconds = Math.max(0, newTime - time);
    for (Track track : tracks) {
      track.advance(seconds);
      if (Slots.day(newSlot) != Slots.day(slot)) {
        track.renew(Dynamics.DAY, track.dynamics.daySd * track.dynamics.daySd);
      }
      if (newSlot != slot) {
        track.renew(Dynamics.SLOT, pattern.logVariance(newSlot));
      }
    }
    time += seconds;
    slot = newSlot;
  }

  /** Learns from a measurement at the current time, and returns its log predictive likelihood. */
  double observe(Measurement measurement) {
    double offset = pattern.meanLog(slot);
    // A few stray events at a closed hour are many times the usual, and say nothing of the open
    // ones.
    boolean closed = pattern.isClosed(slot);
    double[] logLikelihoods = new double[tracks.length];
    for (int i = 0; i < tracks.length; i++) {
      logLikelihoods[i] =
          closed ? tracks[i].predict(measurement, offset) : tracks[i].update(measurement, offset);
    }
    Weights updated = weights.times(logLikelihoods, 1);
    if (!closed) {
      weights = updated;
      batches += measurement.isEventful() ? 1 : 0;
      if (batches >= BATCHES_PER_GENERATION || weights.effectiveSize() < 0.25 * SETTLED) {
        nextGeneration();
      }
    }
    return updated.logTotal();
  }

  /** The posterior mean of the log level in a slot, if the level were to stay as it is. */
  double meanLog(long inSlot) {
    return pattern.meanLog(inSlot) + weights.mean(i -> tracks[i].level());
  }

  private void nextGeneration() {
    Track[] next = new Track[SETTLED + SCOUTS];
    double[] logWeights = new double[next.length];
    int[] parents = weights.resample(SETTLED, random);
    for (int i = 0; i < SETTLED; i++) {
      next[i] = new Track(tracks[parents[i]], tracks[parents[i]].dynamics.jittered(random));
    }
    for (int i = 0; i < SCOUTS; i++) {
      next[SETTLED + i] = scout(next[random.below(SETTLED)], i);
    }
    Arrays.fill(logWeights, SETTLED, next.length, Math.log(SCOUT_WEIGHT * SETTLED / SCOUTS));
    tracks = next;
    weights = Weights.ofLogs(logWeights);
    batches = 0;
  }

  private Track scout(Track parent, int number) {
    Dynamics dynamics =
        switch (number % 8) {
          case 0 -> parent.dynamics;
          case 1 -> Dynamics.still(random);
          case 2, 3 -> Dynamics.moving(random);
          default -> parent.dynamics.mutated(random);
        };
    Track scout = new Track(parent, dynamics);
    if (number % 8 < 2) {
      scout.widen(Dynamics.LASTING, number < 8 ? STEP_VARIANCE : Dynamics.JUMP_VARIANCE);
    }
    return scout;
  }
}
