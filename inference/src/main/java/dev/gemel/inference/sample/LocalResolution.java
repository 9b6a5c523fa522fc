package dev.gemel.inference.sample;

import dev.gemel.des.internal.Internal;
import java.util.Arrays;

/**
 * The smallest width that weighted values can resolve at each point: half the radius within which
 * no single value holds more than a third of the weight. A peak narrower than that is one value, or
 * a heap at a round number, and not a feature of the distribution.
 */
@Internal
public final class LocalResolution {
  private final double[] values;
  private final double[] widths;

  /** The values must be sorted. No width is above {@code maxWidth}. */
  public LocalResolution(double[] values, double[] weights, double maxWidth) {
    this.values = values.clone();
    widths = new double[values.length];
    Arrays.setAll(widths, i -> around(values, weights, i, maxWidth));
    // Widths change slowly, since a narrow peak just beside tied values would still fit them.
    for (int i = 1; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], widths[i - 1] - (values[i] - values[i - 1]) / 3);
    }
    for (int i = widths.length - 2; i >= 0; i--) {
      widths[i] = Math.max(widths[i], widths[i + 1] - (values[i + 1] - values[i]) / 3);
    }
  }

  /** The width at one of the values, whatever those of its neighbours are. */
  public static double around(double[] values, double[] weights, int index, double maxWidth) {
    return Math.min(maxWidth, radius(values, weights, index) / 2);
  }

  private static double radius(double[] values, double[] weights, int centre) {
    int left = centre - 1;
    int right = centre + 1;
    double total = weights[centre];
    double heaviest = total;
    double radius = 0;
    while (total < 2.999 * heaviest) {
      if (left < 0 && right == values.length) {
        return Double.POSITIVE_INFINITY;
      }
      boolean leftward =
          right == values.length
              || (left >= 0 && values[centre] - values[left] < values[right] - values[centre]);
      int next = leftward ? left-- : right++;
      total += weights[next];
      heaviest = Math.max(heaviest, weights[next]);
      radius = Math.abs(values[next] - values[centre]);
    }
    return radius;
  }

  public double at(double x) {
    int found = Arrays.binarySearch(values, x);
    int next = found < 0 ? -found - 1 : found;
    if (found >= 0 || next == 0 || next == values.length) {
      return widths[Math.min(next, values.length - 1)];
    }
    double share = (x - values[next - 1]) / (values[next] - values[next - 1]);
    return widths[next - 1] + share * (widths[next] - widths[next - 1]);
  }
}
