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

/** Two statistical forecasts of one window, from similar earlier windows. */
final class BaselineForecasts {
  /** The AR(1) is also fitted to this many windows on each side of the similar ones. */
  private static final int NEIGHBOURS = 3;

  private record Deviations(double before, double after) {}

  private final long start;
  private final long window;
  private final List<Long> similar;

  /** By offset from the similar windows: the starts whose window and predecessor are known. */
  private final Map<Integer, List<Long>> pairs = new TreeMap<>();

  BaselineForecasts(long start, long window, SimilarWindows finder) {
    this.start = start;
    this.window = window;
    similar = finder.of(start);
    for (int offset = -NEIGHBOURS; offset <= NEIGHBOURS; offset++) {
      long shift = offset * window;
      List<Long> known =
          similar.stream()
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

  /** Adds the times at which totals must be read to score this window and its baselines. */
  void addMoments(Set<Long> moments) {
    Stream.concat(
            Stream.concat(Stream.of(start), similar.stream()),
            pairs.values().stream().flatMap(List::stream))
        .forEach(t -> moments.addAll(List.of(t - window, t, t + window)));
  }

  /** The empirical distribution over the similar windows. */
  Draws history(Actuals actuals, int measure) {
    return new Draws(similar.stream().mapToDouble(t -> actuals.window(t)[measure]).toArray());
  }

  /**
   * An AR(1) on square roots, around the mean of the similar windows. The coefficient is fitted by
   * least squares, and the residuals give the predictive distribution.
   */
  Draws autoregression(Actuals actuals, int measure) {
    ToDoubleFunction<Long> root = t -> Math.sqrt(Math.max(0, actuals.window(t)[measure]));
    List<Deviations> points = new ArrayList<>();
    for (List<Long> starts : pairs.values()) {
      double before = mean(starts, -window, root);
      double after = mean(starts, 0, root);
      for (long t : starts) {
        points.add(
            new Deviations(root.applyAsDouble(t - window) - before, root.applyAsDouble(t) - after));
      }
    }
    double squares = points.stream().mapToDouble(p -> p.before * p.before).sum();
    double slope =
        squares > 1e-12 ? points.stream().mapToDouble(p -> p.before * p.after).sum() / squares : 0;
    List<Long> same = requireNonNull(pairs.get(0));
    double centre =
        mean(same, 0, root)
            + slope * (root.applyAsDouble(start - window) - mean(same, -window, root));
    return new Draws(
        points.stream()
            .mapToDouble(p -> Math.pow(Math.max(0, centre + p.after - slope * p.before), 2))
            .toArray());
  }

  private static double mean(List<Long> starts, long shift, ToDoubleFunction<Long> root) {
    return starts.stream().mapToDouble(t -> root.applyAsDouble(t + shift)).average().orElseThrow();
  }
}
