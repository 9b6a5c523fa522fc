package dev.gemel.connectors.internal.json;

import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;

/** How much of a wide model a JSON holds. */
public enum Detail {
  /** Everything, unless that is over {@link #MAX_SHARES}. */
  FULL,
  /** No metrics or inputs of one class at one station, and no negligible routes. */
  COMPACT;

  /** About 130 MB of JSON. */
  private static final long MAX_SHARES = 1_000_000;

  public static Detail of(boolean compact) {
    return compact ? COMPACT : FULL;
  }

  /** The most summaries of shares that the full form of a model can have. */
  public static long shares(Model model) {
    int classes = model.sources().size() > 1 ? model.sources().size() + 1 : 1;
    return model.stations().stream()
        .map(station -> station.to(-1))
        .filter(Routing::isLearned)
        .mapToLong(routing -> (long) classes * routing.targets().size())
        .sum();
  }

  Detail within(Model model) {
    return shares(model) > MAX_SHARES ? COMPACT : this;
  }

  /** Which of a model's metrics it holds. */
  Predicate<String> metrics(Model model) {
    Set<String> ofClasses = new HashSet<>();
    if (this == COMPACT && model.program() == null) {
      StationMetric.all(model).stream()
          .filter(metric -> metric.source() >= 0)
          .forEach(metric -> ofClasses.add(metric.name()));
    }
    return name -> !ofClasses.contains(name);
  }
}
