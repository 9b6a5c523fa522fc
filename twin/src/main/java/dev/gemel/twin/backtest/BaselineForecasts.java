package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Two forecasts of one window that need no simulation, only earlier windows like it. */
final class BaselineForecasts {
  /** The AR(1) is fitted to the windows this far to each side of the precedents, too. */
  private static final int NEIGHBOURS = 3;

  private final long start;
  private final long window;
  private final List<Long> precedents;

  /**
   * For each offset from the precedents, in windows, those whose pair of windows there is known.
   */
  private final Map<Integer, List<Long>> pairs = new TreeMap<>();

  BaselineForecasts(long start, long window, SimilarWindows finder) {
    this.start = start;
    this.window = window;
    precedents = finder.of(start);
    for (int offset = -NEIGHBOURS; offset <= NEIGHBOURS; offset++) {
      long shift = offset * window;
      List<Long> known =
          precedents.stream()
              .map(p -> p + shift)
              .filter(t -> finder.isKnown(t, start) && finder.isKnown(t - window, start))
              .toList();
      if (known.size() >= 2) {
        pairs.put(offset, known);
      }
    }
  }

  boolean haveEnoughHistory() {
    return pairs.containsKey(0);
  }

  /** The moments at which the books must be read for this window and its rivals. */
  void addMoments(Set<Long> moments) {
    Stream.concat(
            Stream.concat(Stream.of(start), precedents.stream()),
            pairs.values().stream().flatMap(List::stream))
        .forEach(t -> moments.addAll(List.of(t - window, t, t + window)));
  }

  /** The values of the precedents. */
  Draws history(Actuals actuals, int measure) {
    return new Draws(precedents.stream().mapToDouble(t -> actuals.window(t)[measure]).toArray());
  }

  /**
   * The precedents' mean, plus a share of how far the window before stood from its own, on square
   * roots. The share is a least-squares slope, and the past errors give the spread.
   */
  Draws autoregression(Actuals actuals, int measure) {
    ToDoubleFunction<Long> root = t -> Math.sqrt(Math.max(0, actuals.window(t)[measure]));
    List<double[]> points = new ArrayList<>();
    for (List<Long> starts : pairs.values()) {
      double before = mean(starts, -window, root);
      double after = mean(starts, 0, root);
      starts.forEach(
          t ->
              points.add(
                  new double[] {
                    root.applyAsDouble(t - window) - before, root.applyAsDouble(t) - after
                  }));
    }
    double squares = points.stream().mapToDouble(p -> p[0] * p[0]).sum();
    double slope =
        squares > 1e-12 ? points.stream().mapToDouble(p -> p[0] * p[1]).sum() / squares : 0;
    List<Long> same = requireNonNull(pairs.get(0));
    double centre =
        mean(same, 0, root)
            + slope * (root.applyAsDouble(start - window) - mean(same, -window, root));
    return new Draws(
        points.stream()
            .mapToDouble(p -> Math.pow(Math.max(0, centre + p[1] - slope * p[0]), 2))
            .toArray());
  }

  private static double mean(List<Long> starts, long shift, ToDoubleFunction<Long> root) {
    return starts.stream().mapToDouble(t -> root.applyAsDouble(t + shift)).average().orElseThrow();
  }
}
