package dev.gemel.inference.sample;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Several equal observations: of a value if the ends are equal, otherwise of an interval. */
public record Bin(double low, double high, int count) {
  public Bin {
    if (count < 1) {
      throw new IllegalArgumentException("a count must be 1 or more, not " + count);
    }
  }

  /** 0 for a value, 1 for a lower bound, 2 for an upper bound and 3 for an interval. */
  int kind() {
    return low == high ? 0 : Double.isInfinite(high) ? 1 : Double.isInfinite(low) ? 2 : 3;
  }

  /**
   * Merges neighbours that are equal, or of one kind and together within the count allowed at their
   * rank.
   */
  static List<Bin> merged(List<Bin> sorted, IntUnaryOperator maxCount) {
    List<Bin> bins = new ArrayList<>();
    int rank = 0;
    for (Bin next : sorted) {
      Bin last = bins.isEmpty() ? null : bins.get(bins.size() - 1);
      if (last != null
          && ((last.low == next.low && last.high == next.high)
              || (last.kind() == next.kind()
                  && last.count + next.count <= maxCount.applyAsInt(rank)))) {
        double share = (double) next.count / (last.count + next.count);
        bins.set(
            bins.size() - 1,
            new Bin(
                toward(last.low, next.low, share),
                toward(last.high, next.high, share),
                last.count + next.count));
      } else {
        bins.add(next);
      }
      rank += next.count;
    }
    return bins;
  }

  private static double toward(double from, double to, double share) {
    return from == to ? from : from + share * (to - from);
  }
}
