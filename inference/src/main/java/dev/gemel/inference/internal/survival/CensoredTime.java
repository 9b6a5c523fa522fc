package dev.gemel.inference.internal.survival;

import java.util.Comparator;

/**
 * A time at which something ended, or up to which it is known not to have.
 *
 * @param entry from when it was watched, which is left truncation if above 0
 */
public record CensoredTime(double time, boolean ended, double entry) {
  public CensoredTime(double time, boolean ended) {
    this(time, ended, 0);
  }

  /** At equal times an end comes first, so that the others count as at risk then. */
  static final Comparator<CensoredTime> ORDER =
      Comparator.comparingDouble(CensoredTime::time).thenComparing(each -> !each.ended);
}
