package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import java.util.List;

/**
 * A hyperparameter of {@link Dynamics}. Its prior is 0 with some probability, and otherwise
 * log-uniform over a range. Deviations are those of the log level, and timescales are in seconds.
 */
enum Hyperparameter {
  WALK_SD_PER_ROOT_DAY(0.01, 2, 0.4),
  DAY_SD(0.02, 0.6, 0.3),
  SLOW_SD(0.02, 1, 0.3),
  SLOW_TIMESCALE(1800, 12 * 3600, 0),
  FAST_SD(0.02, 0.7, 0.5),
  FAST_TIMESCALE(60, 1800, 0),
  JUMPS_PER_DAY(0.01, 5, 0.3),
  /** The share of a jump's variance that goes to the random walk; the rest decays slowly. */
  PERMANENT_SHARE(0.01, 1, 0);

  static final List<Hyperparameter> ALL = List.of(values());

  final double low;
  final double high;
  final double probabilityOfZero;

  Hyperparameter(double low, double high, double probabilityOfZero) {
    this.low = low;
    this.high = high;
    this.probabilityOfZero = probabilityOfZero;
  }

  double draw(RandomStream random) {
    return random.uniform() < probabilityOfZero ? 0 : low * Math.pow(high / low, random.uniform());
  }
}
