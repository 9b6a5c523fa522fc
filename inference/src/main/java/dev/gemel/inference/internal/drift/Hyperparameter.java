package dev.gemel.inference.internal.drift;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A hyperparameter of {@link Dynamics}. Its prior is uniform on a geometric grid, which for an
 * optional one is preceded by 0. Deviations are those of the log level, and timescales are seconds.
 */
enum Hyperparameter {
  FAST_SD(true, 0.02, 1.5, 11),
  SLOW_SD(true, 0.02, 1.5, 11),
  DAY_SD(true, 0.02, 1.5, 9),
  SPELL_SD(true, 0.02, 1.5, 9),
  WALK_SD_PER_ROOT_DAY(true, 0.004, 2, 8),
  TREND_SD_PER_DAY(true, 0.001, 3, 3),
  WEEKDAY_SD(true, 0.04, 2, 4),

  FAST_TIMESCALE(false, 120, 3, 3),
  SLOW_TIMESCALE(false, 3240, 3, 3),
  SPELL_TIMESCALE(false, 4 * 86_400, 8, 2),
  BURSTS_PER_DAY(true, 0.05, 4, 4),
  SURGES_PER_DAY(true, 0.05, 4, 4),
  SHIFTS_PER_DAY(true, 0.05, 4, 4),
  STEPS_PER_DAY(false, 0.002, 5, 5),
  UNUSUAL_DAYS(false, 0.01, 3, 4);

  static final List<Hyperparameter> ALL = List.of(values());
  static final List<Hyperparameter> OPTIONAL = ALL.stream().filter(h -> h.optional).toList();

  final boolean optional;

  /** How many values above 0 it can take. */
  final int size;

  private final double lowest;
  private final double ratio;

  @SuppressWarnings("ImmutableEnumChecker") // Never changed.
  private final double[] grid;

  Hyperparameter(boolean optional, double lowest, double ratio, int size) {
    this.optional = optional;
    this.lowest = lowest;
    this.ratio = ratio;
    grid = IntStream.range(0, size).mapToDouble(place -> lowest * Math.pow(ratio, place)).toArray();
    this.size = size;
  }

  /** The value at a place on the grid, from 0; place -1 is the value 0. */
  double value(int place) {
    return place < 0 ? 0 : grid[place];
  }

  /** The place nearest to a value. */
  int place(double value) {
    double steps = Math.rint(Math.log(value / lowest) / Math.log(ratio));
    return optional && value == 0 ? -1 : (int) Math.max(0, Math.min(size - 1, steps));
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
