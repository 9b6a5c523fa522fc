package dev.gemel.twin.sensor;

import dev.gemel.inference.smc.Gaussian;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/** Names the inputs that readings cannot tell apart, or say little about. */
final class Doubts {
  /** A log with this standard deviation is known within a factor of about 1.5 either way. */
  private static final double WIDE = 0.25;

  private static final double VERY_WIDE = 0.45;
  private static final double TIED = 0.8;

  private Doubts() {}

  static List<String> of(Unknowns unknowns, Gaussian posterior) {
    double[] covariance = posterior.covariance();
    int size = unknowns.all.size();
    IntToDoubleFunction sd = i -> Math.sqrt(covariance[i * size + i]);
    List<Integer> wide =
        unknowns.places.values().stream().filter(i -> sd.applyAsDouble(i) > WIDE).toList();
    List<String> warnings = new ArrayList<>();
    for (int i : wide) {
      List<Integer> tied =
          wide.stream()
              .filter(
                  j ->
                      j != i
                          && Math.abs(covariance[i * size + j])
                              > TIED * sd.applyAsDouble(i) * sd.applyAsDouble(j))
              .toList();
      String input = unknowns.all.get(i).input();
      if (tied.isEmpty() && sd.applyAsDouble(i) > VERY_WIDE) {
        warnings.add(
            "the readings say little about "
                + input
                + " so far, and its posterior stays wide; another sensor, or a prior in the model,"
                + " would help");
      } else if (tied.stream().anyMatch(j -> j > i)) {
        warnings.add(
            "the readings cannot tell "
                + input
                + " apart from "
                + tied.stream()
                    .filter(j -> j > i)
                    .map(j -> unknowns.all.get(j).input())
                    .collect(Collectors.joining(" and "))
                + " so far, and their posteriors stay wide; count arrivals or completions, read"
                + " more often, or give one of them a value");
      }
    }
    return warnings;
  }
}
