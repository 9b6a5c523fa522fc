package dev.gemel.twin.forecast;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Warns of what a plant's machines report and its model has no place for. */
final class PlantGaps {
  /** A share of the time below this is not worth a warning. */
  private static final double NOTABLE = 0.005;

  private static final double MISFIT = 0.1;
  private static final double MISFIT_COUNT = 400;

  private final StationSpec spec;
  private final StationMirror station;
  private final List<String> warnings = new ArrayList<>();

  private PlantGaps(StationSpec spec, StationMirror station) {
    this.spec = spec;
    this.station = station;
  }

  static List<String> warnings(Model model, Mirror mirror, double now) {
    List<String> all = new ArrayList<>();
    for (int index = 0; index < model.stations().size(); index++) {
      PlantGaps gaps = new PlantGaps(model.stations().get(index), mirror.station(index));
      gaps.station.states().faults().warnings(gaps.spec.name()).forEach(all::add);
      if (gaps.station.states().reportsStates()) {
        gaps.checkStates(model, mirror.machineTotals(index, now), mirror.isSensed(index));
      }
      gaps.checkReadings(mirror.isSensed(index));
      all.addAll(gaps.warnings);
    }
    return all;
  }

  private void checkStates(Model model, MachineTotals totals, boolean sensed) {
    double time =
        totals.running()
            + totals.starved()
            + totals.blocked()
            + totals.down()
            + totals.changeover()
            + totals.planned();
    MachineTracker states = station.states();
    boolean planned =
        spec.machines().plannedStops() != null || spec.servers() instanceof Servers.Shifts;
    boolean blocks =
        spec.rules().conveyor() > 0
            || spec.to()
                .values()
                .flatMap(to -> to.reached().stream())
                .anyMatch(
                    next ->
                        next != Routes.EXIT
                            && model.stations().get(next).rules().queueLimit()
                                != Station.UNLIMITED);
    boolean starves =
        model.sources().stream()
            .noneMatch(
                source ->
                    source.unlimited() && source.to().reaches(model.stations().indexOf(spec)));
    leftOut(
        !spec.breaksDown(),
        totals.down() / time,
        "down",
        "add breakdowns: {up: learn, repair: learn}");
    leftOut(
        !spec.timings().containsKey(Phase.SETUP),
        totals.changeover() / time,
        "in changeovers",
        "add setup: learn");
    leftOut(
        !planned,
        totals.planned() / time,
        "in planned stops",
        "give its servers a calendar, or add planned_stops: learn");
    leftOut(!blocks, totals.blocked() / time, "blocked", "give the next station a queue_limit");
    leftOut(
        !starves,
        totals.starved() / time,
        "starved",
        "learn its source's arrivals, or take that time as short stops under events.states");
    warnIf(
        !planned && states.count(MachineState.PLANNED) > 0,
        "it is in a planned stop, which forecasts end at once; add planned_stops: learn");
    warnIf(
        spec.servers() instanceof Servers.Planned && states.all().size() != spec.mostServers(),
        states.all().size()
            + " machines report states, and the model has "
            + spec.mostServers()
            + "; correct its servers");
    warnIf(
        sensed && !states.countsParts(),
        "its states come with no count of parts, so its cycle time is not learned; send a"
            + " 'completed' counter");
    if (sensed
        && totals.completed() > MISFIT_COUNT
        && spec.timing(Phase.SERVICE, -1) instanceof Timing.Known given) {
      double cycle = states.runningTime() / totals.completed();
      warnIf(
          Math.abs(Math.log(cycle / given.distribution().mean())) > MISFIT,
          String.format(
              Locale.ROOT,
              "its counters give a cycle of %.3g s, so the model does not fit; correct its service,"
                  + " or write learn",
              cycle));
    }
  }

  private void checkReadings(boolean sensed) {
    MachineSpec machines = spec.machines();
    warnIf(
        machines.scrap() == null && station.states().scrapped() > 0,
        "parts are scrapped, which forecasts leave out; add scrap: learn");
    warnIf(
        !spec.breaksDown() && station.machines().reportsFailures() && sensed,
        "failures are reported, which forecasts leave out; add breakdowns: {up: learn, repair:"
            + " learn}");
    warnIf(
        machines.runningClock() && sensed && !station.states().reportsStates(),
        "nothing tells when its machines run, so they were taken to age all the time; send their"
            + " states");
    warnIf(
        !machines.speedSignals().isEmpty()
            && sensed
            && !station.states().reportsStates()
            && station.signals().latest().isEmpty(),
        "its service depends on signals that have not been read");
    station.signals().latest().values().stream()
        .flatMap(values -> values.keySet().stream())
        .distinct()
        .filter(signal -> !machines.uses(signal))
        .forEach(
            signal ->
                warnIf(
                    true,
                    "no input depends on the signal "
                        + quote(signal)
                        + "; name it under a 'by', or as wear"));
  }

  private void leftOut(boolean lacking, double share, String state, String fix) {
    warnIf(
        lacking && share >= NOTABLE,
        String.format(
            Locale.ROOT,
            "it was %s for %.1f%% of the time, which forecasts leave out; %s",
            state,
            100 * share,
            fix));
  }

  private void warnIf(boolean condition, String warning) {
    if (condition) {
      warnings.add(spec.name() + ": " + warning);
    }
  }
}
