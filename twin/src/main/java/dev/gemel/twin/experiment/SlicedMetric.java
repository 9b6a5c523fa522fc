package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import dev.gemel.twin.scenario.Result;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** A metric in each slice of a run, as a sum and a weight, such as total wait and waiters. */
@SuppressWarnings("ArrayRecordComponent")
record SlicedMetric(double[] sums, double[] weights, double[] renewals) {
  static SlicedMetric of(Result result) {
    double[] all = result.values();
    int count = all.length / 3;
    return new SlicedMetric(
        Arrays.copyOf(all, count),
        Arrays.copyOfRange(all, count, 2 * count),
        Arrays.copyOfRange(all, 2 * count, 3 * count));
  }

  /** Slice by slice. */
  SlicedMetric plus(SlicedMetric other) {
    return new SlicedMetric(
        MathArrays.ebeAdd(sums, other.sums), MathArrays.ebeAdd(weights, other.weights), renewals);
  }

  SlicedMetric batched(int batches) {
    return new SlicedMetric(
        Interval.batchSums(sums, batches),
        Interval.batchSums(weights, batches),
        new double[batches]);
  }

  /** The complete regeneration cycles, from one emptying to the next. */
  SlicedMetric cycles() {
    int[] ends =
        IntStream.range(0, renewals.length)
            .filter(i -> i > 0 && renewals[i] == 1 && renewals[i - 1] == 0)
            .map(i -> i + 1)
            .toArray();
    UnaryOperator<double[]> byCycle =
        parts ->
            IntStream.range(1, ends.length)
                .mapToDouble(i -> Arrays.stream(parts, ends[i - 1], ends[i]).sum())
                .toArray();
    return new SlicedMetric(byCycle.apply(sums), byCycle.apply(weights), new double[0]);
  }

  double weight() {
    return Arrays.stream(weights).sum();
  }

  double mean() {
    return weight() == 0 ? 0 : Arrays.stream(sums).sum() / weight();
  }

  /** The metric in each slice. An empty slice repeats the previous value, to preserve a trend. */
  double[] values() {
    double[] values = new double[sums.length];
    double last =
        IntStream.range(0, sums.length)
            .filter(i -> weights[i] > 0)
            .mapToDouble(i -> sums[i] / weights[i])
            .findFirst()
            .orElse(0);
    for (int i = 0; i < values.length; i++) {
      last = weights[i] == 0 ? last : sums[i] / weights[i];
      values[i] = last;
    }
    return values;
  }

  /** The ratio linearized by the delta method: one value for each slice, with the same mean. */
  double[] contributions() {
    double mean = mean();
    double meanWeight = weight() / sums.length;
    return IntStream.range(0, sums.length)
        .mapToDouble(
            i -> meanWeight == 0 ? mean : mean + (sums[i] - mean * weights[i]) / meanWeight)
        .toArray();
  }
}
