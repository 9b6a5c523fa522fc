package dev.gemel.twin.internal.watch;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Operations on time series by name. Each series is a list that is replaced, never changed. */
final class Series {
  private Series() {}

  /** Adds a point at the end, and keeps only the last {@code maxSize}. */
  static <T> void append(Map<String, List<T>> series, String name, T point, int maxSize) {
    List<T> points = series.getOrDefault(name, List.of());
    int excess = Math.max(0, points.size() + 1 - maxSize);
    series.put(name, Stream.concat(points.stream(), Stream.of(point)).skip(excess).toList());
  }

  static <T> void removeIf(Map<String, List<T>> series, Predicate<T> unwanted) {
    series.replaceAll((name, points) -> points.stream().filter(unwanted.negate()).toList());
  }
}
