package dev.gemel.inference.drift;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.state.Saved;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.inference.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A particle filter over how a level moves, with the level itself integrated out in each particle
 * (Chen and Liu, 2000). The data so choose the speed of drift, including none.
 *
 * <p>Each generation has scouts beside the settled particles: copies that suppose a step just now,
 * or other dynamics. They hold little weight until the data favour them.
 *
 * <p>No hypothesis fits real data exactly, and unchecked the particles would chase the mood of each
 * hour. So as batches add up the search cools, and the settled particles are compared by a
 * fractional likelihood. Scouts, and the hypothesis that nothing moves, are always judged in full,
 * so that a real change is followed as fast as ever and a steady level is pinned down.
 */
final class DriftFilter {
  private static final int SETTLED = 48;
  private static final int STEP_SCOUTS = 4;
  private static final int SCOUTS = 16;
  private static final double STEP_WEIGHT = 0.005;
  private static final double MUTATION_WEIGHT = 0.01;
  private static final double SMALL_STEP_VARIANCE = 0.1;
  private static final double RESPONSE_VARIANCE = 0.25;
  private static final int BATCHES_PER_GENERATION = 12;
  private static final double BATCHES_TO_COOL = 200;
  private static final double BRISK_SECONDS_PER_BATCH = 2 * 3600;
  private static final double COOLEST = 0.1;
  private static final double LEAST_POWER = 0.3;

  Track[] tracks;
  Weights weights;
  WeeklyPattern pattern;
  private final RandomStream random;
  private final double begun;
  private double time;
  private long slot;
  private long batches;

  /** Starts from a belief about the log level less the pattern. Half the weight is on no drift. */
  DriftFilter(
      WeeklyPattern pattern, double time, long slot, double level, double variance, long seed) {
    this.pattern = pattern;
    begun = time;
    this.time = time;
    this.slot = slot;
    random = RandomStream.of(seed);
    tracks = new Track[SETTLED + SCOUTS];
    for (int i = 0; i < tracks.length; i++) {
      tracks[i] =
          new Track(i % 4 == 0 ? Dynamics.still(random) : Dynamics.moving(random), level, variance);
      tracks[i].renew(Dynamics.SLOT, pattern.logVariance(slot));
      tracks[i].renew(Dynamics.RESPONSE, RESPONSE_VARIANCE);
    }
    weights =
        Weights.of(
            IntStream.range(0, tracks.length).mapToDouble(i -> i % 4 == 0 ? 3 : 1).toArray());
  }

  DriftFilter(DriftFilter other) {
    tracks =
        Arrays.stream(other.tracks)
            .map(track -> new Track(track, track.dynamics))
            .toArray(Track[]::new);
    weights = other.weights;
    pattern = other.pattern;
    random = other.random.copy();
    begun = other.begun;
    time = other.time;
    slot = other.slot;
    batches = other.batches;
  }

  DriftFilter(Saved saved) {
    tracks = saved.parts("tracks").stream().map(Track::restore).toArray(Track[]::new);
    weights = Weights.restore(saved.part("weights"));
    pattern = saved.find("pattern").map(WeeklyPattern::new).orElse(WeeklyPattern.NONE);
    random = RandomStream.of(0);
    random.restore(saved.wholes("random"));
    begun = saved.number("begun");
    time = saved.number("time");
    slot = saved.whole("slot");
    batches = saved.whole("batches");
  }

  Saved save() {
    return new Saved()
        .putAll("tracks", List.of(tracks), Track::save)
        .put("weights", weights.save())
        .putIfAny("pattern", pattern.isFlat() ? null : pattern, WeeklyPattern::save)
        .put("random", random.save())
        .put("begun", begun)
        .put("time", time)
        .put("slot", slot)
        .put("batches", batches);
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
    double tempo = tempo();
    for (Track track : tracks) {
      track.advance(seconds, tempo);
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
      weights = softened(updated, logLikelihoods);
      boolean due = measurement.isEventful() && ++batches % BATCHES_PER_GENERATION == 0;
      if (due || weights.effectiveSize() < 0.25 * SETTLED) {
        nextGeneration();
      }
    }
    return updated.logTotal();
  }

  /** The posterior mean of the log level in a slot, if the level were to stay as it is. */
  double meanLog(long inSlot) {
    return pattern.meanLog(inSlot) + weights.mean(i -> tracks[i].level());
  }

  /**
   * The updated weights, with the total of the settled, moving particles shared out by the
   * fractional likelihood.
   */
  private Weights softened(Weights updated, double[] logLikelihoods) {
    Weights soft = weights.times(logLikelihoods, Math.max(LEAST_POWER, heat()));
    IntPredicate softens = i -> i < SETTLED && !tracks[i].dynamics.isStill;
    double ratio =
        updated.mean(i -> softens.test(i) ? 1 : 0) / soft.mean(i -> softens.test(i) ? 1 : 0);
    double[] shares = new double[tracks.length];
    Arrays.setAll(shares, i -> softens.test(i) ? ratio * soft.share(i) : updated.share(i));
    return ratio > 0 && Double.isFinite(ratio) ? Weights.of(shares) : updated;
  }

  /**
   * Below 1 for a sparse stream, whose level could otherwise wander anywhere between two events.
   */
  double tempo() {
    return Math.min(1, (double) (batches + 1) * BRISK_SECONDS_PER_BATCH / (time - begun + 1));
  }

  private double heat() {
    return Math.max(COOLEST, BATCHES_TO_COOL / (BATCHES_TO_COOL + (double) batches));
  }

  private void nextGeneration() {
    Track[] next = new Track[SETTLED + SCOUTS];
    int[] parents = weights.resample(SETTLED, random);
    for (int i = 0; i < SETTLED; i++) {
      // A scout that wins in one burst must not wipe out what weeks have taught about the dynamics.
      boolean inherits =
          parents[i] < SETTLED
              || i == 0
              || parents[i - 1] != parents[i]
              || random.uniform() < heat();
      Dynamics dynamics = tracks[inherits ? parents[i] : random.below(SETTLED)].dynamics;
      next[i] = new Track(tracks[parents[i]], dynamics.jittered(0.1 * Math.sqrt(heat()), random));
    }
    double[] logWeights = new double[next.length];
    for (int i = 0; i < SCOUTS; i++) {
      Track parent = next[random.below(SETTLED)];
      boolean steps = i < STEP_SCOUTS;
      next[SETTLED + i] =
          steps
              ? stepScout(parent, i)
              : new Track(
                  parent, i % 3 == 0 ? Dynamics.moving(random) : parent.dynamics.mutated(random));
      logWeights[SETTLED + i] =
          Math.log(
              SETTLED
                  * (steps
                      ? STEP_WEIGHT / STEP_SCOUTS
                      : heat() * MUTATION_WEIGHT / (SCOUTS - STEP_SCOUTS)));
    }
    tracks = next;
    weights = Weights.ofLogs(logWeights);
  }

  /**
   * One of the four supposes a large step, and one that the level will hold still after its step.
   */
  private Track stepScout(Track parent, int number) {
    Track scout = new Track(parent, number == 0 ? Dynamics.still(random) : parent.dynamics);
    scout.widen(Dynamics.LASTING, number == 1 ? 4 * Dynamics.JUMP_VARIANCE : SMALL_STEP_VARIANCE);
    return scout;
  }
}
