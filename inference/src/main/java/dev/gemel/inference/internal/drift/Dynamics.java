package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.JUMPS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.WALK_SD_PER_ROOT_DAY;

import dev.gemel.des.random.RandomStream;
import java.util.function.ToDoubleFunction;

/**
 * One hypothesis of how a log level moves. The level is the sum of five components: a random walk,
 * a daily random effect, a slow and a fast Ornstein-Uhlenbeck process, and the error of the pattern
 * in the current slot. It also jumps, at the times of a Poisson process. Immutable.
 */
final class Dynamics {
  static final double JUMP_VARIANCE = 0.5;

  private static final double SECONDS_A_DAY = 86_400;

  /** Whether the level never moves. */
  final boolean isConstant;

  private final double[] values;

  /** The function is called once for each hyperparameter, in their order. */
  Dynamics(ToDoubleFunction<Hyperparameter> value) {
    values = Hyperparameter.ALL.stream().mapToDouble(value).toArray();
    isConstant = Hyperparameter.ALL.stream().allMatch(h -> h.probabilityOfZero == 0 || get(h) == 0);
  }

  static Dynamics fromPrior(RandomStream random) {
    return new Dynamics(h -> h.draw(random));
  }

  /** A draw from the prior, given that the level never moves. */
  static Dynamics constant(RandomStream random) {
    return new Dynamics(h -> h.probabilityOfZero > 0 ? 0 : h.draw(random));
  }

  @SuppressWarnings("EnumOrdinal") // An index in memory; checkpoints go by name.
  double get(Hyperparameter hyperparameter) {
    return values[hyperparameter.ordinal()];
  }

  double variance(Hyperparameter sd) {
    return get(sd) * get(sd);
  }

  double walkVariancePerSecond() {
    return variance(WALK_SD_PER_ROOT_DAY) / SECONDS_A_DAY;
  }

  double jumpsPerSecond() {
    return get(JUMPS_PER_DAY) / SECONDS_A_DAY;
  }

  Dynamics with(Hyperparameter changed, double value) {
    return new Dynamics(h -> h == changed ? value : get(h));
  }

  Dynamics times(Hyperparameter changed, double factor) {
    return with(changed, get(changed) * factor);
  }

  /** With one hyperparameter drawn again from its prior. */
  Dynamics mutated(RandomStream random) {
    Hyperparameter changed = Hyperparameter.ALL.get(random.below(values.length));
    return with(changed, changed.draw(random));
  }

  /** With lognormal noise on each hyperparameter, so that the offspring of a particle differ. */
  Dynamics jittered(double sd, RandomStream random) {
    return new Dynamics(
        h -> {
          double proposal = get(h) == 0 ? 0 : get(h) * Math.exp(sd * random.normal());
          return proposal >= h.low && proposal <= h.high ? proposal : get(h);
        });
  }
}
