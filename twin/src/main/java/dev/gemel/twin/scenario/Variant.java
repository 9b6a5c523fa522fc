package dev.gemel.twin.scenario;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Changes to a model.
 *
 * @param settings each as {@code PATH=VALUE}
 * @param plan for some paths, a whole number in each period. Under a plan, those who still wait at
 *     the end count in waits and service levels, so that a plan gains nothing by leaving them
 * @param period in seconds
 */
public record Variant(List<String> settings, Map<String, List<Integer>> plan, double period) {
  public static final Variant NONE = of(List.of());

  public Variant {
    settings = List.copyOf(settings);
    plan = Collections.unmodifiableMap(new LinkedHashMap<>(plan));
  }

  public static Variant of(List<String> settings) {
    return new Variant(settings, Map.of(), 0);
  }

  /** Its settings, and those parts of its plan that have one period. */
  public List<String> steadySettings() {
    return Stream.concat(
            settings.stream(),
            plan.entrySet().stream()
                .filter(path -> path.getValue().size() == 1)
                .map(path -> path.getKey() + "=" + path.getValue().get(0)))
        .toList();
  }
}
