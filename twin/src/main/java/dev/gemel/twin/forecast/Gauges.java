package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Ledger;
import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Everything that a forecast measures in a run: at each station, and in the whole system. */
final class Gauges {
  private static final List<String> OF_SYSTEM =
      List.of("throughput", "time_in_system", "work_in_progress");

  final List<String> names = new ArrayList<>();
  private final List<Measure> measures;
  private final int sources;

  /** The books of a run at one moment. Those of the system are for all classes, then for each. */
  record Reading(double time, List<Totals> stations, List<SystemTotals> system) {}

  Gauges(Model model) {
    measures = Measure.all(model);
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
        Collections.nCopies(measures.size(), new Ledger().totals(0, 0)),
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
    return new Reading(time, Arrays.asList(Measure.read(measures, sources, run::totals)), system);
  }

  /** Writes one run's value of each gauge over a window into its column of {@code values}. */
  void record(Reading before, Reading after, double[][] values, int run) {
    double length = after.time - before.time;
    int at = 0;
    for (; at < measures.size(); at++) {
      values[at][run] =
          measures
              .get(at)
              .metric()
              .of(after.stations.get(at).since(before.stations.get(at)), length);
    }
    for (int i = 0; i < after.system.size(); i++) {
      SystemTotals totals = after.system.get(i).since(before.system.get(i));
      values[at++][run] = (double) totals.finished();
      values[at++][run] = totals.meanTimeInSystem();
      values[at++][run] = Math.max(0, totals.presence()) / length;
    }
  }
}
