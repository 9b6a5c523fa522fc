package dev.gemel.twin.experiment;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.bart.Bart;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.PermutationSampler;

/** Chooses the points of an exploration. */
final class Hypercube {
  private Hypercube() {}

  /**
   * A Latin hypercube (McKay, Beckman and Conover, 1979): each range is cut into as many strata as
   * there are points, and each stratum has one.
   */
  static List<List<Double>> of(List<Range> ranges, int count, RandomStream random) {
    List<List<Double>> points = Stream.<List<Double>>generate(ArrayList::new).limit(count).toList();
    for (Range range : ranges) {
      int[] strata = new PermutationSampler(random.source(), count, count).sample();
      for (int i = 0; i < count; i++) {
        points.get(i).add(range.at((strata[i] + random.uniform()) / count));
      }
    }
    return points.stream().map(List::copyOf).toList();
  }

  /**
   * The candidates with the largest posterior variance, chosen greedily. Each choice discounts its
   * neighbours by a Gaussian kernel, since its runs inform them too.
   */
  static List<List<Double>> mostUncertain(
      List<Range> ranges, List<List<Double>> candidates, int count, Bart bart) {
    double[] variances =
        candidates.stream()
            .mapToDouble(candidate -> Double.MIN_NORMAL + bart.at(row(candidate)).variance())
            .toArray();
    double bandwidth = Math.pow(count, -1.0 / ranges.size()) / 2;
    List<List<Double>> chosen = new ArrayList<>();
    while (chosen.size() < count) {
      List<Double> next =
          candidates.get(
              IntStream.range(0, variances.length)
                  .reduce((a, b) -> variances[b] > variances[a] ? b : a)
                  .orElseThrow());
      chosen.add(next);
      for (int i = 0; i < variances.length; i++) {
        double squares = 0;
        for (int j = 0; j < ranges.size(); j++) {
          double width = ranges.get(j).high() - ranges.get(j).low();
          squares += Math.pow((candidates.get(i).get(j) - next.get(j)) / width / bandwidth, 2);
        }
        variances[i] *= -Math.expm1(-squares);
      }
    }
    return chosen;
  }

  static double[] row(List<Double> values) {
    return values.stream().mapToDouble(value -> value).toArray();
  }
}
