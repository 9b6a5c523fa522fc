package dev.gemel.inference.sample;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/** For each distinct uncensored value, the number of events there and of survivors beyond it. */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
record LifeTable(double[] values, double[] events, double[] survivors) {

  /** The sample may be censored on the right only. */
  static LifeTable of(Sample sample) {
    double[] seen = sample.seen();
    double[] bounds =
        IntStream.range(0, sample.size())
            .filter(i -> Double.isInfinite(sample.high(i)))
            .mapToDouble(sample::low)
            .sorted()
            .toArray();
    double[] values = new double[seen.length];
    double[] events = new double[seen.length];
    double[] survivors = new double[seen.length];
    int size = 0;
    int withdrawn = 0;
    for (int i = 0; i < seen.length; i++) {
      if (i == 0 || seen[i] != seen[i - 1]) {
        values[size++] = seen[i];
      }
      while (withdrawn < bounds.length && bounds[withdrawn] < seen[i]) {
        withdrawn++;
      }
      events[size - 1]++;
      survivors[size - 1] = sample.size() - (i + 1) - withdrawn;
    }
    return new LifeTable(Arrays.copyOf(values, size), events, survivors);
  }

  /** The probability of each value, given a hazard as a function of its events and survivors. */
  double[] chances(DoubleBinaryOperator hazard) {
    double[] chances = new double[values.length];
    double survival = 1;
    for (int i = 0; i < chances.length; i++) {
      chances[i] = survival * hazard.applyAsDouble(events[i], survivors[i]);
      survival -= chances[i];
    }
    return chances;
  }
}
