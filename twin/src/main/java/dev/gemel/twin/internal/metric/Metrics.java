package dev.gemel.twin.internal.metric;

import static dev.gemel.twin.internal.metric.MetricDefinition.count;
import static dev.gemel.twin.internal.metric.MetricDefinition.ratio;
import static dev.gemel.twin.internal.metric.MetricDefinition.timeAverage;

import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.internal.metric.MetricDefinition.Data;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Every metric, in the order in which they are reported. docs/commands.md describes each. */
public final class Metrics {
  public static final MetricDefinition<Totals> ARRIVALS =
      count("arrivals", Totals::arrivals).needs(Data.ARRIVAL_COUNT).verified();

  public static final List<MetricDefinition<Totals>> OF_STATION =
      List.of(
          ARRIVALS,
          count("completed", Totals::completed).needs(Data.COMPLETION_COUNT).verified(),
          count("abandoned", Totals::abandoned).verified(),
          count("lost", Totals::lost),
          ratio("mean_wait", Unit.SECONDS, Totals::waited, Totals::leftQueue)
              .censored((station, mean) -> mean)
              .verified(),
          timeAverage("mean_queue", Totals::queueTime).needs(Data.QUEUE_LENGTH).verified(),
          ratio("utilization", Unit.SHARE, Totals::busyTime, Totals::dutyTime)
              .needs(Data.BUSY_TIME),
          ratio("service_level", Unit.SHARE, Totals::prompt, Totals::leftQueue)
              .ifEmpty(1)
              .onlyAt(station -> !Double.isNaN(station.rules().answerWithin()))
              .censored((station, level) -> station.rules().answerWithin()));

  static final List<MetricDefinition<SystemTotals>> OF_SYSTEM =
      List.of(
          count("throughput", SystemTotals::finished),
          ratio("time_in_system", Unit.SECONDS, SystemTotals::timeInSystem, SystemTotals::finished),
          timeAverage("work_in_progress", SystemTotals::presence));

  private Metrics() {}

  /**
   * The unit of a metric such as {@code agents.mean_wait}. A Java model's own metrics are counts.
   */
  public static Unit unit(String name) {
    return Stream.concat(OF_STATION.stream(), OF_SYSTEM.stream())
        .filter(metric -> name.endsWith("." + metric.key))
        .map(metric -> metric.unit)
        .findFirst()
        .orElse(EntityMetric.isNamed(name) ? Unit.SECONDS : Unit.COUNT);
  }

  /** Whether a metric such as {@code agents.completed} counts events. */
  public static boolean isCount(String name) {
    return Stream.concat(OF_STATION.stream(), OF_SYSTEM.stream())
        .anyMatch(metric -> metric.isCount() && name.endsWith("." + metric.key));
  }

  /**
   * For each metric of a class, the same for all classes; for each of single entities, the mean of
   * their durations.
   */
  public static Map<String, String> leaders(Model model) {
    Map<String, String> leaders = new HashMap<>();
    for (StationMetric of : StationMetric.all(model)) {
      leaders.put(of.name(), model.stations().get(of.station()).name() + "." + of.metric().key);
    }
    for (String source : model.sourceNames()) {
      OF_SYSTEM.forEach(
          metric -> leaders.put("system." + source + "." + metric.key, "system." + metric.key));
    }
    for (EntityMetric of : EntityMetric.all(model)) {
      leaders.put(
          of.name(),
          of.station() < 0
              ? "system.time_in_system"
              : model.stations().get(of.station()).name() + ".mean_wait");
    }
    return leaders;
  }
}
