package dev.gemel.twin.internal.sensor;

import dev.gemel.inference.smc.Gaussian;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Names the inputs that readings cannot tell apart, or say little about, and sensors that seem
 * noisy.
 */
final class Identifiability {
  /** A log with this standard deviation is known within a factor of about 1.5 either way. */
  static final double WIDE = 0.25;

  private static final double VERY_WIDE = 0.45;
  private static final double TIED = 0.8;
  private static final double NOISY = 0.6;
  private static final int MANY_TARGETS = 2;

  private Identifiability() {}

  static List<String> of(
      String station,
      ParameterVector unknowns,
      Gaussian posterior,
      Predicate<ParameterVector.Unknown> unused) {
    double[] covariance = posterior.covariance();
    int size = unknowns.all.size();
    IntToDoubleFunction sd = i -> Math.sqrt(covariance[i * size + i]);
    List<Integer> wide =
        unknowns.indexes.values().stream()
            .filter(i -> sd.applyAsDouble(i) > WIDE && !unused.test(unknowns.all.get(i)))
            .toList();
    List<String> warnings = new ArrayList<>();
    double noise = ParameterVector.noise(posterior.mean());
    if (noise > NOISY) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the readings around %s differ from the simulation by about %.1f, which is taken as"
                  + " noise; if the sensors are exact, the model does not fit",
              station,
              noise));
    }
    unknowns.all.stream()
        .filter(
            each ->
                each.role() == ParameterVector.Role.ODDS
                    && each.owner() == MANY_TARGETS
                    && !each.learning().informed())
        .forEach(
            each ->
                warnings.add(
                    each.input()
                        + " may lead anywhere, which is too much to learn from readings; name its"
                        + " targets, as in {learn: auto, prior: {pack: 1, exit: 1}}"));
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
        warnings.add(littleKnown(input));
      } else if (tied.stream().anyMatch(j -> j > i)) {
        warnings.add(
            tied(
                input,
                tied.stream()
                    .filter(j -> j > i)
                    .map(j -> unknowns.all.get(j).input())
                    .collect(Collectors.joining(" and "))));
      }
    }
    return warnings;
  }

  static String littleKnown(String input) {
    return "the readings say little about "
        + input
        + " so far, and its posterior stays wide; another sensor, or a prior in the model, would"
        + " help";
  }

  static String tied(String input, String others) {
    return "the readings cannot tell "
        + input
        + " apart from "
        + others
        + " so far, and their posteriors stay wide; count arrivals or completions, read more often,"
        + " or give one of them a value";
  }
}
