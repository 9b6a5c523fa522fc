package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Weighted hypotheses of how a level moves, with the level itself integrated out under each. The
 * data so choose the speed of drift, including none.
 */
final class DriftFilter {
  private static final int MEDIAN_OF = 31;
  private static final double RESPONSE_VARIANCE = 0.25;
  private static final double BRISK_SECONDS_PER_BATCH = 2 * 3600;

  KalmanParticle[] tracks;
  Weights weights;
  WeeklyPattern pattern;
  private final DynamicsSearch search;
  private final double begun;
  private double time;
  private long slot;
  private long batches;

  /** Starts from a belief about the log level less the pattern. */
  DriftFilter(
      WeeklyPattern pattern,
      double time,
      long slot,
      double level,
      double variance,
      DynamicsSearch search) {
    this.pattern = pattern;
    begun = time;
    this.time = time;
    this.slot = slot;
    this.search = search;
    tracks =
        search.first().stream()
            .map(dynamics -> new KalmanParticle(dynamics, level, variance))
            .toArray(KalmanParticle[]::new);
    for (KalmanParticle track : tracks) {
      track.renew(Dynamics.SLOT, pattern.logVariance(slot));
      track.renew(Dynamics.RESPONSE, RESPONSE_VARIANCE);
    }
    weights = search.prior();
  }

  DriftFilter(DriftFilter other) {
    tracks =
        Arrays.stream(other.tracks)
            .map(track -> new KalmanParticle(track, track.dynamics))
            .toArray(KalmanParticle[]::new);
    weights = other.weights;
    pattern = other.pattern;
    search = other.search.copy();
    begun = other.begun;
    time = other.time;
    slot = other.slot;
    batches = other.batches;
  }

  DriftFilter(Saved saved) {
    tracks =
        saved.parts("tracks").stream().map(KalmanParticle::restore).toArray(KalmanParticle[]::new);
    weights = Weights.restore(saved.part("weights"));
    pattern = saved.find("pattern").map(WeeklyPattern::restore).orElse(WeeklyPattern.NONE);
    search =
        pattern.isFlat()
            ? new ParticleSearch(saved.part("search"))
            : new RecursiveMle(saved.part("search"));
    begun = saved.number("begun");
    time = saved.number("time");
    slot = saved.whole("slot");
    batches = saved.whole("batches");
  }

  Saved save() {
    return new Saved()
        .putAll("tracks", List.of(tracks), KalmanParticle::save)
        .put("weights", weights.save())
        .putIfAny("pattern", pattern.isFlat() ? null : pattern, WeeklyPattern::save)
        .put("search", search.save())
        .put("begun", begun)
        .put("time", time)
        .put("slot", slot)
        .put("batches", batches);
  }

  /** Takes a new pattern. The lasting part gives up whatever the pattern has gained. */
  void replacePattern(WeeklyPattern next) {
    double shift = next.shiftFrom(pattern);
    for (KalmanParticle track : tracks) {
      track.mean[Dynamics.LASTING] -= shift;
    }
    pattern = next;
  }

  /** Frees the hypotheses that cannot follow a step by themselves. */
  void allowStep(double variance) {
    for (KalmanParticle track : tracks) {
      track.widen(Dynamics.LASTING, track.dynamics.isStill ? variance : 0);
    }
  }

  void advance(double newTime, long newSlot) {
    double seconds = Math.max(0, newTime - time);
    double tempo = tempo();
    for (KalmanParticle track : tracks) {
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

  /**
   * Learns from a measurement at this place in the current slot, and returns its log predictive
   * likelihood.
   */
  double observe(Measurement measurement, double place) {
    double offset = pattern.meanLog(slot) + pattern.tilt(slot, place);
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
      batches += measurement.isEventful() ? 1 : 0;
      search.review(this, updated, logLikelihoods, measurement.isEventful());
    }
    return updated.logTotal();
  }

  /** The posterior mean of the log level in a slot, if the level were to stay as it is. */
  double meanLog(long inSlot) {
    return pattern.meanLog(inSlot) + weights.mean(i -> tracks[i].level());
  }

  /**
   * The variance of the log level around its pattern and its lasting part. Fast swings partly
   * average out.
   */
  double swing() {
    return pattern.logVariance(slot)
        + median(
            moves ->
                moves.daySd * moves.daySd
                    + moves.slowSd * moves.slowSd
                    + moves.fastSd * moves.fastSd / 2);
  }

  /** The variance that the lasting part gains in a second, without its jumps. */
  double walk() {
    return tempo() * median(moves -> moves.walkVariancePerSecond);
  }

  /** A mean would be carried by the few scouts that suppose wild dynamics. */
  private double median(ToDoubleFunction<Dynamics> setting) {
    double[] values = new double[MEDIAN_OF];
    int[] picked = weights.resample(MEDIAN_OF, 0.5);
    Arrays.setAll(values, i -> setting.applyAsDouble(tracks[picked[i]].dynamics));
    Arrays.sort(values);
    return values[MEDIAN_OF / 2];
  }

  /**
   * Below 1 for a sparse stream, whose level could otherwise wander anywhere between two events.
   */
  double tempo() {
    return Math.min(1, (double) (batches + 1) * BRISK_SECONDS_PER_BATCH / (time - begun + 1));
  }
}
