package dev.gemel.inference.internal.attribution;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * Estimates how much of an output's variance over some draws each of its inputs explains alone: the
 * first-order index of Sobol (1993), by regression on a few features of each input's draw. That is
 * the variance which knowing the input would remove. Immutable.
 */
public final class Attribution {
  private static final int MAX_FEATURES = 6;

  /** The family-wise error rate of naming an input for an output that depends on none. */
  private static final double ERROR_RATE = 0.05;

  /** Features are winsorised at this many deviations, so that no outlier dominates a fit. */
  private static final double MAX_DEVIATIONS = 4;

  private final int draws;

  /** For each input, orthonormal columns that span its centred features. */
  private final Map<String, List<RealVector>> bases = new LinkedHashMap<>();

  /** By the number of columns, the critical value of the F ratio. */
  private final Map<Integer, Double> critical = new HashMap<>();

  /** For each draw, the features of every input. */
  public Attribution(List<Map<String, double[]>> features) {
    draws = features.size();
    for (String input : draws == 0 ? Set.<String>of() : features.get(0).keySet()) {
      List<RealVector> basis =
          basis(features.stream().map(draw -> draw.get(input)).toArray(double[][]::new));
      if (!basis.isEmpty()) {
        bases.put(input, basis);
      }
    }
    for (List<RealVector> basis : bases.values()) {
      critical.computeIfAbsent(basis.size(), this::criticalRatio);
    }
  }

  private double criticalRatio(int columns) {
    return FDistribution.of(columns, draws - 1.0 - columns)
        .inverseSurvivalProbability(ERROR_RATE / bases.size());
  }

  public int draws() {
    return draws;
  }

  /**
   * The variance that each input explains, largest first, without those that are not significant.
   */
  public Map<String, Double> explained(double[] outputs) {
    return explained(outputs, bases.keySet());
  }

  /** The inputs that vary. */
  public Set<String> inputs() {
    return Collections.unmodifiableSet(bases.keySet());
  }

  /** As above, among only some of its {@link #inputs}. */
  public Map<String, Double> explained(double[] outputs, Collection<String> candidates) {
    RealVector centred = centred(outputs);
    double total = centred.dotProduct(centred);
    List<Map.Entry<String, Double>> parts = new ArrayList<>();
    candidates.forEach(
        input -> {
          List<RealVector> basis = requireNonNull(bases.get(input));
          double fitted =
              basis.stream().mapToDouble(column -> Math.pow(column.dotProduct(centred), 2)).sum();
          double byChance = basis.size() * Math.max(0, total - fitted) / (draws - 1 - basis.size());
          if (fitted > requireNonNull(critical.get(basis.size())) * byChance) {
            parts.add(Map.entry(input, (fitted - byChance) / (draws - 1)));
          }
        });
    parts.sort(Map.Entry.<String, Double>comparingByValue().reversed());
    Map<String, Double> explained = new LinkedHashMap<>();
    parts.forEach(part -> explained.put(part.getKey(), part.getValue()));
    return explained;
  }

  /** Gram-Schmidt, which takes the feature with most variance left each time. */
  private List<RealVector> basis(double[][] rows) {
    List<RealVector> left = new ArrayList<>();
    for (int feature = 0; feature < rows[0].length; feature++) {
      int j = feature;
      RealVector column = centred(Arrays.stream(rows).mapToDouble(row -> row[j]).toArray());
      double limit = MAX_DEVIATIONS * column.getNorm() / Math.sqrt(draws);
      if (Double.isFinite(limit)) {
        left.add(centred(column.map(value -> Math.max(-limit, Math.min(limit, value))).toArray()));
      }
    }
    List<RealVector> basis = new ArrayList<>();
    while (!left.isEmpty() && basis.size() < Math.min(MAX_FEATURES, draws / 5)) {
      RealVector widest = Collections.max(left, Comparator.comparingDouble(RealVector::getNorm));
      if (widest.getNorm() < 1e-7) {
        break;
      }
      RealVector unit = widest.unitVector();
      left.replaceAll(column -> column.combine(1, -column.dotProduct(unit), unit));
      basis.add(unit);
    }
    return basis;
  }

  private static RealVector centred(double[] values) {
    return new ArrayRealVector(values).mapSubtract(Arrays.stream(values).average().orElse(0));
  }
}
