package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import java.util.List;

/**
 * One hypothesis of how a log level moves. The level is the sum of five parts: a random walk, a
 * factor that is new each day, a slow and a fast Ornstein-Uhlenbeck swing, and the error of the
 * pattern in the current slot. Now and then it jumps. Immutable.
 */
final class Dynamics {
  static final int LASTING = 0;
  static final int DAY = 1;
  static final int SLOW = 2;
  static final int FAST = 3;
  static final int SLOT = 4;

  /** Not a part of the sum, but the factor by which a known pressure enters it. */
  static final int RESPONSE = 5;

  static final int PARTS = 6;

  static final double JUMP_VARIANCE = 0.5;

  private static final double SECONDS_A_DAY = 86_400;

  /** Each setting is 0 with some chance, and otherwise log-uniform over its range. */
  private enum Setting {
    WALK_PER_ROOT_DAY(0.01, 2, 0.4),
    DAY_SD(0.02, 0.6, 0.3),
    SLOW_SD(0.02, 1, 0.3),
    SLOW_SECONDS(1800, 12 * 3600, 0),
    FAST_SD(0.02, 0.7, 0.5),
    FAST_SECONDS(60, 1800, 0),
    JUMPS_PER_DAY(0.01, 5, 0.3),
    LASTING_SHARE_OF_JUMP(0.01, 1, 0);

    final double low;
    final double high;
    final double chanceOfZero;

    Setting(double low, double high, double chanceOfZero) {
      this.low = low;
      this.high = high;
      this.chanceOfZero = chanceOfZero;
    }

    double draw(RandomStream random) {
      return random.uniform() < chanceOfZero ? 0 : low * Math.pow(high / low, random.uniform());
    }
  }

  private static final List<Setting> SETTINGS = List.of(Setting.values());

  final double[] values;
  final double walkVariancePerSecond;
  final double daySd;
  final double slowSd;
  final double slowSeconds;
  final double fastSd;
  final double fastSeconds;
  final double jumpsPerSecond;
  final double lastingShare;

  final boolean isStill;

  Dynamics(double[] values) {
    this.values = values;
    walkVariancePerSecond = values[0] * values[0] / SECONDS_A_DAY;
    daySd = values[1];
    slowSd = values[2];
    slowSeconds = values[3];
    fastSd = values[4];
    fastSeconds = values[5];
    jumpsPerSecond = values[6] / SECONDS_A_DAY;
    lastingShare = values[7];
    isStill = walkVariancePerSecond + daySd + slowSd + fastSd + jumpsPerSecond == 0;
  }

  /** A draw from the prior, given that something moves. */
  static Dynamics moving(RandomStream random) {
    return new Dynamics(SETTINGS.stream().mapToDouble(setting -> setting.draw(random)).toArray());
  }

  /** The hypothesis that nothing moves. */
  static Dynamics still(RandomStream random) {
    return new Dynamics(
        SETTINGS.stream().mapToDouble(s -> s.chanceOfZero > 0 ? 0 : s.draw(random)).toArray());
  }

  /** The same, with both swings so many times as wide. */
  Dynamics swinging(double factor) {
    return times(SETTINGS.indexOf(Setting.SLOW_SD), factor)
        .times(SETTINGS.indexOf(Setting.FAST_SD), factor);
  }

  /** The same, with one setting multiplied. */
  Dynamics times(int setting, double factor) {
    double[] changed = values.clone();
    changed[setting] *= factor;
    return new Dynamics(changed);
  }

  /**
   * The same, with each of the first so many settings from half the low end of its range to the
   * high end.
   */
  Dynamics bounded(int settings) {
    double[] changed = values.clone();
    for (int i = 0; i < settings; i++) {
      changed[i] = Math.max(SETTINGS.get(i).low / 2, Math.min(SETTINGS.get(i).high, changed[i]));
    }
    return new Dynamics(changed);
  }

  /** The same, with one setting drawn anew. */
  Dynamics mutated(RandomStream random) {
    double[] changed = values.clone();
    int index = random.below(changed.length);
    changed[index] = SETTINGS.get(index).draw(random);
    return new Dynamics(changed);
  }

  /** The same, with each setting moved by about this share, so that copies of a particle part. */
  Dynamics jittered(double share, RandomStream random) {
    double[] changed = values.clone();
    for (int i = 0; i < changed.length; i++) {
      double proposal = changed[i] == 0 ? 0 : changed[i] * Math.exp(share * random.normal());
      if (proposal >= SETTINGS.get(i).low && proposal <= SETTINGS.get(i).high) {
        changed[i] = proposal;
      }
    }
    return new Dynamics(changed);
  }
}
