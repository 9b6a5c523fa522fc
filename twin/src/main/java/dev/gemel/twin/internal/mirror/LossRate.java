package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.Arrays;

/**
 * How often the last event of a phase is lost, and so when an open stay is more likely lost than
 * long.
 *
 * <p>If a share q of the ends is lost whatever the duration, a stay that is open at age a is real
 * with odds (1 − q) S(a) : q, where S is the survival function (the mixture cure model; Berkson and
 * Gage, 1952). A stay is given up when those odds are about 1 : 9, so that it no longer counts as
 * censored. Its duration is still learned if it does end.
 */
final class LossRate extends Stateful<LossRate> {
  private static final double KEPT = 0.999;
  private static final double MIN_LOST = 3;
  private static final double MIN_SHARE = 0.01;
  private static final int SAMPLE = 128;
  private static final int MIN_SAMPLE = 30;

  @Stored private double ended;

  /** Those that were given up, less those that ended after all. */
  @Stored private double lost;

  /** A ring buffer of the latest durations. It is empty until a stay has been given up. */
  @Stored private double[] durations = {};

  @Stored private long sampled;
  @Stored private double limit = Double.POSITIVE_INFINITY;

  /** The age at which a stay is given up. */
  double limit() {
    return limit;
  }

  /** The stays that are lost for each one that ends. */
  double odds() {
    return lost / Math.max(1, ended);
  }

  void gaveUp(int stays) {
    lost += stays;
    durations = stays > 0 && durations.length == 0 ? new double[SAMPLE] : durations;
  }

  void ended(double seconds, boolean hadBeenGivenUp) {
    ended = KEPT * ended + 1;
    lost = lost < MIN_SHARE ? 0 : Math.max(0, KEPT * lost - (hadBeenGivenUp ? 1 : 0));
    if (durations.length > 0) {
      durations[(int) (sampled++ % SAMPLE)] = seconds;
      limit = sampled % 8 == 0 ? estimate() : limit;
    }
  }

  /** Beyond the longest in the sample, the tail is taken as exponential. */
  private double estimate() {
    int count = (int) Math.min(sampled, SAMPLE);
    double share = lost / (lost + ended);
    if (lost < MIN_LOST || share < MIN_SHARE || count < MIN_SAMPLE) {
      return Double.POSITIVE_INFINITY;
    }
    double[] sorted = Arrays.stream(durations, 0, count).sorted().toArray();
    double longer = count * share / 9;
    return longer >= 1
        ? sorted[count - (int) longer]
        : sorted[count - 1] * (1 - Math.log(longer) / Math.log(count));
  }
}
