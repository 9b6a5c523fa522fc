package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.TotalsAccumulator;
import dev.gemel.des.flow.Visit;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Everything that a forecast measures in a run: at each station, and in the whole system. */
final class MetricSet {
  private static final List<String> OF_SYSTEM =
      List.of("throughput", "time_in_system", "work_in_progress");

  private static final int FEW = 10;

  final List<String> names = new ArrayList<>();
  private final List<StationMetric> measures;
  private final int sources;
  private final Model model;

  /** The books of a run at one moment. Those of the system are for all classes, then for each. */
  record Reading(double time, List<Totals> stations, List<SystemTotals> system) {}

  /** A part of a mean, such as some waits and the number who waited. */
  record Share(double sum, double weight) {}

  MetricSet(Model model) {
    this.model = model;
    measures = StationMetric.all(model);
    sources = model.sources().size();
    measures.forEach(measure -> names.add(measure.name()));
    Stream.concat(
            Stream.of(""),
            model.sourceNames().stream().filter(name -> sources > 1).map(name -> name + "."))
        .forEach(owner -> OF_SYSTEM.forEach(metric -> names.add("system." + owner + metric)));
  }

  /** Before anything has happened. */
  Reading blank() {
    return new Reading(
        0,
        Collections.nCopies(measures.size(), new TotalsAccumulator().totals(0, 0)),
        Collections.nCopies(sources + 1, SystemTotals.NONE));
  }

  Reading read(FlowRun run, double time) {
    List<SystemTotals> system = new ArrayList<>(List.of(SystemTotals.NONE));
    for (int source = 0; source < sources; source++) {
      SystemTotals own = run.systemTotals(source);
      system.set(0, system.get(0).with(own));
      if (sources > 1) {
        system.add(own);
      }
    }
    return new Reading(
        time, Arrays.asList(StationMetric.read(measures, sources, run::totals)), system);
  }

  /** Each gauge over a window. */
  double[] between(Reading before, Reading after) {
    double length = after.time - before.time;
    double[] values = new double[names.size()];
    int at = 0;
    for (; at < measures.size(); at++) {
      values[at] =
          measures
              .get(at)
              .metric()
              .of(after.stations.get(at).since(before.stations.get(at)), length);
    }
    for (int i = 0; i < after.system.size(); i++) {
      SystemTotals totals = after.system.get(i).since(before.system.get(i));
      values[at++] = (double) totals.finished();
      values[at++] = totals.meanTimeInSystem();
      values[at++] = Math.max(0, totals.presence()) / length;
    }
    return values;
  }

  /** One gauge over a part of a run. A count is scaled to the whole horizon. */
  Share share(int gauge, Reading before, Reading after, double horizon) {
    double length = after.time - before.time;
    if (gauge >= measures.size()) {
      int owner = (gauge - measures.size()) / OF_SYSTEM.size();
      SystemTotals totals = after.system.get(owner).since(before.system.get(owner));
      double finished = (double) totals.finished();
      return switch ((gauge - measures.size()) % OF_SYSTEM.size()) {
        case 0 -> new Share(finished * horizon, length);
        case 1 -> new Share(finished * totals.meanTimeInSystem(), finished);
        default -> new Share(totals.presence(), length);
      };
    }
    Totals totals = after.stations.get(gauge).since(before.stations.get(gauge));
    Metric metric = measures.get(gauge).metric();
    return switch (metric) {
      case MEAN_WAIT -> new Share(totals.waited(), (double) totals.leftQueue());
      case SERVICE_LEVEL -> new Share((double) totals.prompt(), (double) totals.leftQueue());
      case UTILIZATION -> new Share(totals.busyTime(), totals.dutyTime());
      case MEAN_QUEUE -> new Share(totals.queueTime(), length);
      case ARRIVALS, COMPLETED, ABANDONED, LOST ->
          new Share(metric.of(totals, length) * horizon, length);
    };
  }

  /** A station at which most arrivals of a window, and more than a few, are still waiting. */
  Optional<String> backlog(Reading before, Reading after) {
    return IntStream.range(0, measures.size())
        .filter(
            at -> measures.get(at).metric() == Metric.MEAN_WAIT && measures.get(at).source() < 0)
        .filter(
            at -> {
              Totals totals = after.stations.get(at).since(before.stations.get(at));
              return totals.arrivals() - totals.lost() > 2 * totals.leftQueue() + FEW;
            })
        .mapToObj(at -> model.stationNames().get(measures.get(at).station()))
        .findFirst();
  }

  /**
   * The reading as if those who still wait had left now, where that makes a wait or a service level
   * worse.
   */
  Reading withStragglers(Reading before, Reading after, FlowRun run) {
    Map<Integer, List<Visit>> waiting =
        run.unfinishedVisits().stream()
            .filter(visit -> Double.isNaN(visit.started()))
            .collect(Collectors.groupingBy(Visit::station));
    List<Totals> stations = new ArrayList<>(after.stations);
    for (int at = 0; at < measures.size(); at++) {
      StationMetric measure = measures.get(at);
      if (measure.metric() == Metric.MEAN_WAIT || measure.metric() == Metric.SERVICE_LEVEL) {
        double late =
            measure.metric() == Metric.SERVICE_LEVEL
                ? model.stations().get(measure.station()).rules().answerWithin()
                : Metric.MEAN_WAIT.of(stations.get(at).since(before.stations.get(at)), 1);
        DoubleSummaryStatistics waits =
            waiting.getOrDefault(measure.station(), List.of()).stream()
                .filter(visit -> measure.source() < 0 || visit.source() == measure.source())
                .mapToDouble(visit -> after.time - visit.arrived())
                .filter(wait -> wait > late)
                .summaryStatistics();
        stations.set(
            at,
            stations
                .get(at)
                .with(new Totals(0, 0, 0, 0, waits.getCount(), 0, waits.getSum(), 0, 0, 0)));
      }
    }
    return new Reading(after.time, stations, after.system);
  }
}
