package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** Statistical forecasts of one window, from similar earlier windows. */
final class BaselineForecasts {
  /** The AR(1) is also fitted to this many windows on each side of the similar ones. */
  private static final int NEIGHBOURS = 3;

  /**
   * A neighbour that is further off would be of another part of the day, or of another kind of day.
   */
  private static final long MAX_SHIFT = Event.micros(6 * 3600.0);

  private static final int POOLED_QUANTILES = 50;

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
    int neighbours = (int) Math.min(NEIGHBOURS, MAX_SHIFT / Math.max(1, window));
    for (int offset = -neighbours; offset <= neighbours; offset++) {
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

  /**
   * What statistics alone would forecast: the mean of the quantiles of the AR(1) and of the
   * analogs, or else the similar windows.
   */
  Draws pooled(Actuals actuals, int measure) {
    if (!haveEnoughHistory()) {
      return history(actuals, measure);
    }
    Draws first = autoregression(actuals, measure);
    Draws second = analogs(actuals, measure);
    return new Draws(
        IntStream.rangeClosed(0, POOLED_QUANTILES)
            .mapToDouble(i -> (double) i / POOLED_QUANTILES)
            .map(share -> (first.quantile(share) + second.quantile(share)) / 2)
            .toArray());
  }

  /** The empirical distribution over the similar windows. */
  Draws history(Actuals actuals, int measure) {
    return actuals.over(similar, measure);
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

  /**
   * The nearest neighbours among the similar windows and those beside them: by the number present
   * at the start, the metric in the window before, and how far the time of day is off. Each
   * distance counts in its standard deviations, on square roots.
   */
  Draws analogs(Actuals actuals, int measure) {
    List<Long> starts = pairs.values().stream().flatMap(List::stream).toList();
    double[] distances =
        pairs.entrySet().stream()
            .flatMapToDouble(
                each -> each.getValue().stream().mapToDouble(t -> Math.pow(each.getKey() / 2.0, 2)))
            .toArray();
    for (ToDoubleFunction<Long> feature :
        List.<ToDoubleFunction<Long>>of(
            actuals::presentAt, t -> actuals.window(t - window)[measure])) {
      double[] roots = starts.stream().mapToDouble(feature).map(Math::sqrt).toArray();
      double now = Math.sqrt(feature.applyAsDouble(start));
      double variance = StatUtils.variance(roots);
      for (int i = 0; i < roots.length && variance > 0; i++) {
        distances[i] += (roots[i] - now) * (roots[i] - now) / variance;
      }
    }
    return actuals.over(
        IntStream.range(0, distances.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> distances[i]))
            .limit(Math.max(2, Math.round(2 * Math.sqrt(distances.length))))
            .map(starts::get)
            .toList(),
        measure);
  }

  /**
   * The window before, plus or minus each change from one window to the next around the similar
   * ones.
   */
  Draws persistence(Actuals actuals, int measure) {
    double last = actuals.window(start - window)[measure];
    return new Draws(
        pairs.values().stream()
            .flatMap(List::stream)
            .mapToDouble(t -> actuals.window(t)[measure] - actuals.window(t - window)[measure])
            .flatMap(change -> DoubleStream.of(last + change, last - change))
            .map(value -> Math.max(0, value))
            .toArray());
  }

  private static double mean(List<Long> starts, long shift, ToDoubleFunction<Long> root) {
    return starts.stream().mapToDouble(t -> root.applyAsDouble(t + shift)).average().orElseThrow();
  }
}
