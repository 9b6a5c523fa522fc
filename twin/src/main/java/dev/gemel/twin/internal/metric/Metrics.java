package dev.gemel.twin.internal.metric;

import static dev.gemel.twin.internal.metric.MetricDefinition.count;
import static dev.gemel.twin.internal.metric.MetricDefinition.level;
import static dev.gemel.twin.internal.metric.MetricDefinition.ratio;
import static dev.gemel.twin.internal.metric.MetricDefinition.timeAverage;
import static dev.gemel.twin.internal.metric.MetricDefinition.timeShare;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.internal.metric.MetricDefinition.Data;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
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

  static final List<MetricDefinition<MachineTotals>> OF_MACHINES =
      List.of(
          share("running", MachineTotals::running),
          share("starved", MachineTotals::starved),
          share("blocked", MachineTotals::blocked),
          share("down", MachineTotals::down).needs(Data.DOWN_TIME).usualAt(StationSpec::breaksDown),
          share("changeover", MachineTotals::changeover)
              .usualAt(station -> station.timings().containsKey(Phase.SETUP)),
          ratio("planned", Unit.SHARE, MachineTotals::planned, it -> it.planned() + it.onDuty())
              .needs(Data.MACHINE_STATES)
              .usualAt(
                  station ->
                      station.machines().plannedStops() != null
                          || station.servers() instanceof Servers.Shifts),
          share("availability", MachineTotals::operating).ifEmpty(1),
          ratio("performance", Unit.SHARE, MachineTotals::idealTime, MachineTotals::operating)
              .needs(Data.MACHINE_STATES)
              .onlyAt(Metrics::hasIdealCycle),
          ratio("quality", Unit.SHARE, MachineTotals::good, MachineTotals::completed)
              .ifEmpty(1)
              .needs(Data.PART_COUNT)
              .usualAt(Metrics::scraps),
          share("oee", MachineTotals::goodIdealTime).onlyAt(Metrics::hasIdealCycle),
          count("good", MachineTotals::good).needs(Data.PART_COUNT).usualAt(Metrics::scraps),
          count("scrapped", MachineTotals::scrapped)
              .needs(Data.PART_COUNT)
              .usualAt(Metrics::scraps),
          timeShare("bottleneck", MachineTotals::bottleneck).needs(Data.MACHINE_STATES),
          level("machines_down", MachineTotals::machinesDown)
              .needs(Data.DOWN_TIME)
              .usualAt(station -> station.breaksDown() && station.mostServers() > 1),
          level("present", MachineTotals::present).needs(Data.LEVEL).usualAt(station -> false));

  static final MetricDefinition<Double> FIRED = count("fired", total -> total);
  static final MetricDefinition<Double> IN_FORCE = timeShare("in_force", total -> total);
  static final MetricDefinition<Double> MEAN_SERVERS = timeAverage("mean_servers", total -> total);

  private Metrics() {}

  /** Of the servers' time on duty. */
  private static MetricDefinition<MachineTotals> share(
      String key, ToDoubleFunction<MachineTotals> time) {
    return ratio(key, Unit.SHARE, time, MachineTotals::onDuty).needs(Data.MACHINE_STATES);
  }

  private static boolean hasIdealCycle(StationSpec station) {
    return station.machines().idealCycle().values().findAny().isPresent();
  }

  private static boolean scraps(StationSpec station) {
    return station.machines().scrap() != null;
  }

  /** Whether a model can have this metric, and may measure it only if it lists it. */
  public static boolean isOnRequest(String name, Model model) {
    return EntityMetric.parse(name, model).isPresent()
        || (MachineMetric.isNamed(name)
            && MachineMetric.possible(model).anyMatch(each -> each.name().equals(name)));
  }

  private static Stream<MetricDefinition<?>> all() {
    return Stream.of(OF_STATION, OF_SYSTEM, OF_MACHINES, List.of(FIRED, IN_FORCE, MEAN_SERVERS))
        .flatMap(List::stream);
  }

  /**
   * The unit of a metric such as {@code agents.mean_wait}. A Java model's own metrics are counts,
   * unless their names begin with {@code time_to_}.
   */
  public static Unit unit(String name) {
    return all()
        .filter(metric -> name.endsWith("." + metric.key))
        .map(metric -> metric.unit)
        .findFirst()
        .orElse(
            EntityMetric.isNamed(name) || name.startsWith("time_to_") ? Unit.SECONDS : Unit.COUNT);
  }

  /** Whether a metric such as {@code agents.completed} counts events. */
  public static boolean isCount(String name) {
    return all().anyMatch(metric -> metric.isCount() && name.endsWith("." + metric.key));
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
