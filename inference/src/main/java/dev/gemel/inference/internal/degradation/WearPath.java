package dev.gemel.inference.internal.degradation;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * The readings of one machine in one life. Immutable. Beyond a bound, neighbouring ones are
 * averaged, the latest last of all.
 *
 * @param ages on the machine's clock, from any origin
 * @param counts how many readings each point stands for
 * @param fromNew whether the origin is the moment at which it was new
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
public record WearPath(double[] ages, double[] values, double[] counts, boolean fromNew) {
  private static final int MAX_POINTS = 24;
  private static final int KEPT_APART = 4;

  public static WearPath empty(boolean fromNew) {
    return new WearPath(new double[0], new double[0], new double[0], fromNew);
  }

  public int size() {
    return ages.length;
  }

  public double last() {
    return values[size() - 1];
  }

  public double lastAge() {
    return ages[size() - 1];
  }

  /** Its first so many points. */
  WearPath first(int count) {
    return new WearPath(
        Arrays.copyOf(ages, count),
        Arrays.copyOf(values, count),
        Arrays.copyOf(counts, count),
        fromNew);
  }

  public WearPath with(double age, double value) {
    WearPath longer = new WearPath(plus(ages, age), plus(values, value), plus(counts, 1), fromNew);
    return longer.size() > MAX_POINTS ? longer.merged() : longer;
  }

  private static double[] plus(double[] array, double value) {
    return MathArrays.concatenate(array, new double[] {value});
  }

  private WearPath merged() {
    int first = 0;
    for (int i = 1; i + 1 < size() - KEPT_APART; i++) {
      first = counts[i] + counts[i + 1] < counts[first] + counts[first + 1] ? i : first;
    }
    double share = counts[first + 1] / (counts[first] + counts[first + 1]);
    return new WearPath(
        join(ages, first, 1 - share, share),
        join(values, first, 1 - share, share),
        join(counts, first, 1, 1),
        fromNew);
  }

  private static double[] join(double[] array, int first, double own, double next) {
    double[] joined = new double[array.length - 1];
    Arrays.setAll(joined, i -> array[i <= first ? i : i + 1]);
    joined[first] = own * array[first] + next * array[first + 1];
    return joined;
  }
}
