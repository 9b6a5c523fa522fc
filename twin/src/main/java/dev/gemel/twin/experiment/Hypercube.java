package dev.gemel.twin.experiment;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.bart.Bart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.PermutationSampler;

/** Chooses the points of an exploration. */
final class Hypercube {
  private Hypercube() {}

  /**
   * A Latin hypercube (McKay, Beckman and Conover, 1979): each range is cut into as many parts as
   * there are points, and each part has one.
   */
  static List<List<Double>> of(List<Range> ranges, int count, RandomStream random) {
    List<List<Double>> points = Stream.<List<Double>>generate(ArrayList::new).limit(count).toList();
    for (Range range : ranges) {
      int[] parts = new PermutationSampler(random.source(), count, count).sample();
      for (int i = 0; i < count; i++) {
        points.get(i).add(range.at((parts[i] + random.uniform()) / count));
      }
    }
    return points.stream().map(List::copyOf).toList();
  }

  /**
   * The candidates with the widest posteriors. Each choice discounts those near it, which it would
   * teach about too.
   */
  static List<List<Double>> leastSure(
      List<Range> ranges, List<List<Double>> candidates, int count, Bart bart) {
    double[] doubts =
        candidates.stream()
            .mapToDouble(candidate -> Double.MIN_NORMAL + bart.at(row(candidate)).variance())
            .toArray();
    double reach = Math.pow(count, -1.0 / ranges.size()) / 2;
    List<List<Double>> chosen = new ArrayList<>();
    while (chosen.size() < count) {
      List<Double> next =
          candidates.get(
              IntStream.range(0, doubts.length)
                  .reduce((a, b) -> doubts[b] > doubts[a] ? b : a)
                  .orElseThrow());
      chosen.add(next);
      Arrays.setAll(
          doubts,
          i -> {
            double distance =
                IntStream.range(0, ranges.size())
                    .mapToDouble(
                        j ->
                            Math.pow(
                                (candidates.get(i).get(j) - next.get(j))
                                    / (ranges.get(j).high() - ranges.get(j).low())
                                    / reach,
                                2))
                    .sum();
            return doubts[i] * -Math.expm1(-distance);
          });
    }
    return chosen;
  }

  static double[] row(List<Double> values) {
    return values.stream().mapToDouble(value -> value).toArray();
  }
}
