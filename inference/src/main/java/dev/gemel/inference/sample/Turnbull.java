package dev.gemel.inference.sample;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Turnbull's (1976) self-consistent estimate. Only the innermost intervals can have any
 * probability, and each is represented by its midpoint.
 */
final class Turnbull {
  private static final int MAX_ROUNDS = 2000;

  private Turnbull() {}

  static SurvivalCurve curve(Sample sample) {
    int n = sample.size();
    // An exact value is the shortest interval that holds it.
    double[] lows =
        IntStream.range(0, n)
            .mapToDouble(
                i -> sample.low(i) == sample.high(i) ? Math.nextDown(sample.low(i)) : sample.low(i))
            .toArray();
    double[] opens = Arrays.stream(lows).sorted().toArray();
    double[] closes = IntStream.range(0, n).mapToDouble(sample::high).sorted().toArray();
    double floor = sample.hasNegatives() ? Double.NaN : 0;
    double[] ends = new double[n];
    double[] middles = new double[n];
    int size = 0;
    int opened = 0;
    for (double close : closes) {
      int before = opened;
      while (opened < n && opens[opened] < close) {
        opened++;
      }
      if (opened > before) {
        double open = Double.isInfinite(opens[opened - 1]) ? floor : opens[opened - 1];
        ends[size] = close;
        middles[size++] =
            Double.isNaN(open) || open == Math.nextDown(close) ? close : (open + close) / 2;
      }
    }
    double[] inner = Arrays.copyOf(ends, size);
    int[] from = Arrays.stream(lows).mapToInt(low -> atOrBelow(inner, low)).toArray();
    int[] to = IntStream.range(0, n).map(i -> atOrBelow(inner, sample.high(i))).toArray();
    double[] masses = selfConsistent(from, to, size);
    int[] kept =
        IntStream.range(0, size)
            .filter(j -> Double.isFinite(middles[j]) && masses[j] > 1e-4 / n)
            .toArray();
    return new SurvivalCurve(
        Arrays.stream(kept).mapToDouble(j -> middles[j]).toArray(),
        Arrays.stream(kept).mapToDouble(j -> masses[j]).toArray());
  }

  private static int atOrBelow(double[] sorted, double x) {
    int at = Arrays.binarySearch(sorted, x);
    return at < 0 ? -at - 1 : at + 1;
  }

  /** EM: divides each observation among the innermost intervals that it covers. */
  private static double[] selfConsistent(int[] from, int[] to, int size) {
    double[] masses = new double[size];
    Arrays.fill(masses, 1.0 / size);
    double change = 1;
    for (int round = 0; round < MAX_ROUNDS && change > 1e-4 / Math.sqrt(from.length); round++) {
      double[] cumulative = RandomStream.cumulative(masses);
      double[] steps = new double[size + 1];
      for (int i = 0; i < from.length; i++) {
        double claim = 1 / (cumulative[to[i] - 1] - (from[i] == 0 ? 0 : cumulative[from[i] - 1]));
        steps[from[i]] += claim;
        steps[to[i]] -= claim;
      }
      double[] claims = RandomStream.cumulative(steps);
      change = 0;
      for (int j = 0; j < size; j++) {
        change += Math.abs(masses[j] * (claims[j] / from.length - 1));
        masses[j] *= claims[j] / from.length;
      }
    }
    return masses;
  }
}
