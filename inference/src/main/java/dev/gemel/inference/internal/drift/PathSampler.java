package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.PERMANENT_SHARE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;
import static dev.gemel.inference.internal.drift.KalmanParticle.DAY;
import static dev.gemel.inference.internal.drift.KalmanParticle.FAST;
import static dev.gemel.inference.internal.drift.KalmanParticle.RESPONSE;
import static dev.gemel.inference.internal.drift.KalmanParticle.SLOT;
import static dev.gemel.inference.internal.drift.KalmanParticle.SLOW;
import static dev.gemel.inference.internal.drift.KalmanParticle.WALK;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.smc.Gaussian;
import java.util.Arrays;

/** Draws a level's path over a horizon from a filter advanced to its start. Thread-safe. */
final class PathSampler {
  /** The most that a log level rises within a path. Without it, long horizons would explode. */
  private static final double MAX_RISE = 2.5;

  private final DriftFilter filter;
  private final Horizon horizon;
  private final Gaussian[] posteriors;
  private final double[] offsets;

  PathSampler(DriftFilter filter, Horizon horizon) {
    this.filter = filter;
    this.horizon = horizon;
    posteriors =
        filter.population.particles().stream()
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
    int chosen = filter.population.pick(random);
    Dynamics dynamics = filter.population.get(chosen).dynamics;
    double[] state = posteriors[chosen].sample(random);
    double first = state[WALK] + state[DAY] + state[SLOW] + state[FAST];
    double[] path = new double[offsets.length];
    path[0] = Math.exp(offsets[0] + first + state[SLOT]);
    double jumpsPerSecond = filter.tempo() * dynamics.jumpsPerSecond();
    double permanent = dynamics.get(PERMANENT_SHARE);
    double nextJump = random.exponential() / jumpsPerSecond;
    Transition step = null;
    for (int i = 1; i < path.length; i++) {
      double seconds = horizon.starts[i] - horizon.starts[i - 1];
      step =
          step != null && Math.abs(step.seconds - seconds) < 1e-3
              ? step
              : Transition.of(dynamics, filter.tempo(), seconds);
      step.apply(state, random);
      for (; nextJump < horizon.starts[i]; nextJump += random.exponential() / jumpsPerSecond) {
        state[WALK] += Math.sqrt(Dynamics.JUMP_VARIANCE * permanent) * random.normal();
        state[SLOW] += Math.sqrt(Dynamics.JUMP_VARIANCE * (1 - permanent)) * random.normal();
      }
      long slot = horizon.slots[i];
      if (slot != horizon.slots[i - 1]) {
        state[SLOT] = Math.sqrt(filter.pattern.logVariance(slot)) * random.normal();
        if (Slots.day(slot) != Slots.day(horizon.slots[i - 1])) {
          state[DAY] = dynamics.get(DAY_SD) * random.normal();
        }
      }
      double moved = state[WALK] + state[DAY] + state[SLOW] + state[FAST] - first;
      path[i] = Math.exp(offsets[i] + first + Math.min(MAX_RISE, moved) + state[SLOT]);
    }
    return new LevelPath(path, state[RESPONSE]);
  }

  /** The exact transition of the random walk and the Ornstein-Uhlenbeck components. */
  private record Transition(
      double seconds,
      double walkSd,
      double slowDecay,
      double slowNoise,
      double fastDecay,
      double fastNoise) {
    static Transition of(Dynamics dynamics, double tempo, double seconds) {
      double slow = Math.exp(-seconds / dynamics.get(SLOW_TIMESCALE));
      double fast = Math.exp(-seconds / dynamics.get(FAST_TIMESCALE));
      return new Transition(
          seconds,
          Math.sqrt(dynamics.walkVariancePerSecond() * tempo * seconds),
          slow,
          dynamics.get(SLOW_SD) * Math.sqrt(1 - slow * slow),
          fast,
          dynamics.get(FAST_SD) * Math.sqrt(1 - fast * fast));
    }

    void apply(double[] state, RandomStream random) {
      state[WALK] += walkSd * random.normal();
      state[SLOW] = slowDecay * state[SLOW] + slowNoise * random.normal();
      state[FAST] = fastDecay * state[FAST] + fastNoise * random.normal();
    }
  }
}
