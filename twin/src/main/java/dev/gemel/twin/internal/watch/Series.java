package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;

/**
 * The latest rows of numbers under each of some names. A row begins with its time in seconds, and
 * never changes.
 */
public final class Series {
  private final int most;
  private final Map<String, ArrayDeque<double[]>> rows = new LinkedHashMap<>();

  Series(int most) {
    this.most = most;
  }

  Series(Series other) {
    most = other.most;
    other.rows.forEach((name, own) -> rows.put(name, new ArrayDeque<>(own)));
  }

  public Set<String> names() {
    return Collections.unmodifiableSet(rows.keySet());
  }

  /** Earliest first. */
  public List<double[]> rows(String name) {
    return List.copyOf(rows.getOrDefault(name, new ArrayDeque<>(0)));
  }

  void add(String name, double... row) {
    ArrayDeque<double[]> own = rows.computeIfAbsent(name, key -> new ArrayDeque<>());
    own.add(row);
    if (own.size() > most) {
      own.removeFirst();
    }
  }

  void addAll(Series other) {
    other.rows.forEach((name, own) -> own.forEach(row -> add(name, row)));
  }

  void removeTimes(DoublePredicate times) {
    rows.values().forEach(own -> own.removeIf(row -> times.test(row[0])));
  }

  void keepNames(Predicate<String> names) {
    rows.keySet().removeIf(names.negate());
  }

  Saved save() {
    return new Saved()
        .putAll(
            "series",
            rows.entrySet(),
            each ->
                new Saved()
                    .put("name", each.getKey())
                    .put("rows", each.getValue().size())
                    .put(
                        "numbers",
                        each.getValue().stream().flatMapToDouble(Arrays::stream).toArray()));
  }

  Series restore(Saved saved) {
    for (Saved each : saved.parts("series")) {
      double[] numbers = each.numbers("numbers");
      int width = numbers.length / Math.max(1, each.integer("rows"));
      for (int at = 0; at < numbers.length; at += width) {
        add(each.text("name"), Arrays.copyOfRange(numbers, at, at + width));
      }
    }
    return this;
  }
}
