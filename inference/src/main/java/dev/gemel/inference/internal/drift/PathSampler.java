package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Dynamics.DAY;
import static dev.gemel.inference.internal.drift.Dynamics.FAST;
import static dev.gemel.inference.internal.drift.Dynamics.LASTING;
import static dev.gemel.inference.internal.drift.Dynamics.SLOT;
import static dev.gemel.inference.internal.drift.Dynamics.SLOW;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.smc.Gaussian;
import java.util.Arrays;

/** Draws a level's path over a horizon from a filter that stands at its start. Thread-safe. */
final class PathSampler {
  /** A log level wanders no further than this within one path, or long horizons would explode. */
  private static final double REACH = 2.5;

  private final DriftFilter filter;
  private final Horizon horizon;
  private final Gaussian[] beliefs;
  private final double[] offsets;

  PathSampler(DriftFilter filter, Horizon horizon) {
    this.filter = filter;
    this.horizon = horizon;
    beliefs =
        Arrays.stream(filter.tracks)
            .map(t -> new Gaussian(t.mean, t.covariance))
            .toArray(Gaussian[]::new);
    offsets = new double[horizon.slots.length];
    Arrays.setAll(
        offsets,
        i ->
            filter.pattern.meanLog(horizon.slots[i])
                + filter.pattern.tilt(horizon.slots[i], horizon.places[i]));
  }

  LevelPath draw(RandomStream random) {
    int chosen = filter.weights.pick(random);
    Dynamics dynamics = filter.tracks[chosen].dynamics;
    double[] parts = beliefs[chosen].sample(random);
    double first = parts[LASTING] + parts[DAY] + parts[SLOW] + parts[FAST];
    double[] path = new double[offsets.length];
    path[0] = Math.exp(offsets[0] + first + parts[SLOT]);
    double jumpsPerSecond = filter.tempo() * dynamics.jumpsPerSecond;
    double nextJump = random.exponential() / jumpsPerSecond;
    Step step = null;
    for (int i = 1; i < path.length; i++) {
      double seconds = horizon.starts[i] - horizon.starts[i - 1];
      step =
          step != null && Math.abs(step.seconds - seconds) < 1e-3
              ? step
              : new Step(dynamics, filter.tempo(), seconds);
      step.apply(parts, random);
      for (; nextJump < horizon.starts[i]; nextJump += random.exponential() / jumpsPerSecond) {
        parts[LASTING] +=
            Math.sqrt(Dynamics.JUMP_VARIANCE * dynamics.lastingShare) * random.normal();
        parts[SLOW] +=
            Math.sqrt(Dynamics.JUMP_VARIANCE * (1 - dynamics.lastingShare)) * random.normal();
      }
      long slot = horizon.slots[i];
      if (slot != horizon.slots[i - 1]) {
        parts[SLOT] = Math.sqrt(filter.pattern.logVariance(slot)) * random.normal();
        if (Slots.day(slot) != Slots.day(horizon.slots[i - 1])) {
          parts[DAY] = dynamics.daySd * random.normal();
        }
      }
      double moved = parts[LASTING] + parts[DAY] + parts[SLOW] + parts[FAST] - first;
      path[i] = Math.exp(offsets[i] + first + Math.min(REACH, moved) + parts[SLOT]);
    }
    return new LevelPath(path, parts[Dynamics.RESPONSE]);
  }

  /** The exact transition of the continuous parts over some seconds. */
  private static final class Step {
    final double seconds;
    private final double walk;
    private final double slowKept;
    private final double slowNew;
    private final double fastKept;
    private final double fastNew;

    Step(Dynamics dynamics, double tempo, double seconds) {
      this.seconds = seconds;
      walk = Math.sqrt(dynamics.walkVariancePerSecond * tempo * seconds);
      slowKept = Math.exp(-seconds / dynamics.slowSeconds);
      slowNew = dynamics.slowSd * Math.sqrt(1 - slowKept * slowKept);
      fastKept = Math.exp(-seconds / dynamics.fastSeconds);
      fastNew = dynamics.fastSd * Math.sqrt(1 - fastKept * fastKept);
    }

    void apply(double[] parts, RandomStream random) {
      parts[LASTING] += walk * random.normal();
      parts[SLOW] = slowKept * parts[SLOW] + slowNew * random.normal();
      parts[FAST] = fastKept * parts[FAST] + fastNew * random.normal();
    }
  }
}
