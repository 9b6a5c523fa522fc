package dev.gemel.twin.internal.mirror;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.ActivePeriods;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Station;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.intake.Resolver;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.internal.plant.MachineRecord;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.internal.plant.SensorFaults;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SensorNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows the machines of all stations: their states, the buffers between them, the bottleneck. */
final class PlantMirror extends Stateful<PlantMirror> {
  private final Model model;
  private final boolean runningClocks;

  /** By station, the one to which all its parts go, or -1. */
  private final int[] next;

  @Stored private ActivePeriods active;

  /** Whether any state has been reported, and when the totals are next remembered. */
  @Stored private boolean used;

  @Stored private double rememberAt;

  PlantMirror(Model model) {
    this.model = model;
    active = new ActivePeriods(model.stations().size());
    runningClocks =
        model.stations().stream().anyMatch(station -> station.machines().runningClock());
    next =
        model.stations().stream()
            .map(
                spec -> spec.to().values().flatMap(to -> to.reached().stream()).distinct().toList())
            .mapToInt(targets -> targets.size() == 1 ? targets.get(0) : Routes.EXIT)
            .toArray();
  }

  void restore(Saved saved, Renumbering renumbering) {
    restore(saved);
    active.renumber(renumbering.byStation(i -> i, () -> -1).stream().mapToInt(i -> i).toArray());
  }

  boolean isUsed() {
    return used;
  }

  ActivePeriods active() {
    return active;
  }

  MachineTotals totals(int index, double now, Mirror mirror) {
    StationMirror station = mirror.station(index);
    MachineTracker states = station.states();
    MachineTotals own =
        states.totals(
            now, active.time(index, now), (double) mirror.waiting(index) + mirror.inService(index));
    if (states.reportsStates() && mirror.isSensed(index)) {
      return own;
    }
    ByClass<Double> cycles = model.stations().get(index).machines().idealCycle();
    double ideal = 0;
    for (int source = 0; source < model.sources().size(); source++) {
      ideal +=
          (double) mirror.totals(index, source, now).completed()
              * requireNonNullElse(cycles.of(source), 0.0);
    }
    own = own.withParts(mirror.completed(index, now), ideal);
    Machines failures = station.machines();
    return states.reportsStates()
        ? own
        : own.withFailures(
            station.totals(0, now).dutyTime(), failures.downTime(now), failures.down().size());
  }

  /** Must come before an instant is applied. */
  void rememberBefore(double now, Mirror mirror) {
    if (used && now > rememberAt) {
      for (rememberAt = Math.max(rememberAt, halfHourAfter(now - 7 * 86_400));
          rememberAt < now;
          rememberAt += Slots.SECONDS) {
        for (int station = 0; station < next.length; station++) {
          if (mirror.station(station).states().reportsStates()) {
            mirror
                .station(station)
                .states()
                .remember(rememberAt, mirror.machineTotals(station, rememberAt));
          }
        }
      }
    }
  }

  private static double halfHourAfter(double time) {
    return (Slots.containing(time) + 1.0) * Slots.SECONDS;
  }

  /** Takes what an instant has for machines. Counts go with the states and signals before them. */
  void apply(List<Observation> instant, Mirror mirror, MirrorListener listener) {
    double now = instant.get(0).seconds();
    Map<Integer, List<Observation>> byStation = null;
    for (Observation o : instant) {
      if (concernsMachines(o, mirror)) {
        byStation = byStation == null ? new TreeMap<>() : byStation;
        byStation.computeIfAbsent(o.station(), key -> new ArrayList<>()).add(o);
      }
    }
    if (byStation != null) {
      byStation.forEach((station, own) -> count(station, own, mirror, listener));
      byStation.forEach((station, own) -> own.forEach(o -> read(o, mirror, listener)));
      byStation.keySet().forEach(station -> settle(station, now, mirror));
    }
    if (runningClocks) {
      Observation.forStations(instant, station -> ageByWork(station, now, mirror));
    }
  }

  private static boolean concernsMachines(Observation o, Mirror mirror) {
    return switch (o.type()) {
      case STATE, READING -> true;
      case FAIL, REPAIR -> mirror.station(o.station()).states().reportsStates();
      default -> false;
    };
  }

  private void count(int station, List<Observation> own, Mirror mirror, MirrorListener listener) {
    double now = own.get(0).seconds();
    MachineTracker states = mirror.station(station).states();
    Consumer<MachineObservation> found = to(listener, station, now, mirror);
    states.advance(now, found);
    boolean seen = mirror.sensors().isSeen(station);
    List<Observation> counts =
        own.stream()
            .filter(
                o -> o.type() == EventType.READING && SensorNames.countsParts(o.event().sensor()))
            .filter(o -> !seen || o.event().sensor().equals(SensorNames.SCRAPPED))
            .toList();
    if (!counts.isEmpty()) {
      double good = states.count(counts, mirror.completed(station, now), found);
      if (next[station] != Routes.EXIT) {
        mirror
            .station(next[station])
            .states()
            .moveBuffer(good, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
      }
    }
  }

  private void read(Observation o, Mirror mirror, MirrorListener listener) {
    StationMirror station = mirror.station(o.station());
    MachineTracker states = station.states();
    Event event = o.event();
    Consumer<MachineObservation> found = to(listener, o.station(), o.seconds(), mirror);
    if (o.type() == EventType.READING) {
      if (model.stations().get(o.station()).machines().hasSignal(event.sensor())) {
        station.signals().read(event, o.seconds(), states.faults(), found);
      }
      return;
    }
    String unmapped = event.attributes().get(Resolver.UNMAPPED);
    if (unmapped != null) {
      states.faults().add("the state " + quote(unmapped), SensorFaults.Fault.UNMAPPED);
    }
    MachineState before = states.find(event.server()).flatMap(MachineRecord::state).orElse(null);
    MachineState state =
        o.type() == EventType.STATE
            ? state(o, mirror)
            : o.type() == EventType.FAIL
                ? MachineState.DOWN
                : before == MachineState.DOWN ? MachineState.RUNNING : before;
    if (o.type() != EventType.STATE
        && (state == before || (event.server().isEmpty() && states.all().size() > 1))) {
      mirror.count(state == before ? Correction.UNUSED_FAILURE : Correction.UNNAMED_FAILURE);
      return;
    }
    if (state == MachineState.DOWN || state == MachineState.PLANNED) {
      station.interrupt(event.server(), o.seconds(), listener);
    }
    boolean first = !states.reportsStates();
    states.report(event, state, o.seconds(), found);
    if (first) {
      states.remember(o.seconds(), mirror.machineTotals(o.station(), o.seconds()));
      rememberAt = used ? rememberAt : halfHourAfter(o.seconds());
      used = true;
    }
  }

  /** A machine that only says that it waits is blocked if it has work and can be. */
  private @Nullable MachineState state(Observation o, Mirror mirror) {
    return switch (model.feed().states().find(o.event().sensor()).orElseThrow()) {
      case RUNNING -> MachineState.RUNNING;
      case STARVED -> MachineState.STARVED;
      case BLOCKED -> MachineState.BLOCKED;
      case DOWN -> MachineState.DOWN;
      case CHANGEOVER -> MachineState.CHANGEOVER;
      case PLANNED -> MachineState.PLANNED;
      case UNKNOWN -> null;
      case IDLE ->
          mirror
              .station(o.station())
              .states()
              .find(o.event().server())
              .flatMap(MachineRecord::state)
              .filter(state -> state == MachineState.STARVED || state == MachineState.BLOCKED)
              .orElseGet(
                  () ->
                      isBlocked(o.station(), mirror) ? MachineState.BLOCKED : MachineState.STARVED);
    };
  }

  /**
   * The buffers are only estimates, so it goes by which is nearer: full after it, or empty before.
   */
  private boolean isBlocked(int station, Mirror mirror) {
    int after = next[station];
    if (after == Routes.EXIT || limit(after) == Station.UNLIMITED) {
      return false;
    }
    boolean supplied =
        model.sources().stream()
            .anyMatch(source -> source.unlimited() && source.to().reaches(station));
    return supplied
        || (mirror.station(after).states().count(MachineState.STARVED) == 0
            && limit(after) - mirror.waiting(after) <= mirror.waiting(station));
  }

  private int limit(int station) {
    return model.stations().get(station).rules().queueLimit();
  }

  /** Nobody waits before a starved machine, and the buffer after a blocked one is full. */
  private void settle(int index, double now, Mirror mirror) {
    StationMirror station = mirror.station(index);
    MachineTracker states = station.states();
    if (states.reportsStates()) {
      active.set(index, states.isActive(), now);
      station.machines().age(now, states.agingShare());
      states.moveBuffer(0, 0, states.count(MachineState.STARVED) > 0 ? 0 : limit(index));
    }
    int after = next[index];
    if (after != Routes.EXIT && limit(after) != Station.UNLIMITED) {
      mirror
          .station(after)
          .states()
          .moveBuffer(0, states.count(MachineState.BLOCKED) > 0 ? limit(after) : 0, limit(after));
    }
  }

  /** Without states, the servers that are up share the running time equally. */
  private void ageByWork(int index, double now, Mirror mirror) {
    StationMirror station = mirror.station(index);
    if (model.stations().get(index).machines().runningClock()
        && mirror.sensors().isSeen(index)
        && !station.states().reportsStates()) {
      long held =
          station.machines().down().stream().filter(outage -> !outage.entity().isEmpty()).count();
      double share = (double) (station.busy() - held) / Math.max(1, station.machines().up().size());
      station.machines().age(now, Math.max(0, Math.min(1, share)));
    }
  }

  void conclude(double now, Mirror mirror, MirrorListener listener) {
    rememberBefore(now, mirror);
    for (int station = 0; station < next.length; station++) {
      MachineTracker states = mirror.station(station).states();
      states.conclude(now, to(listener, station, now, mirror));
      mirror.station(station).signals().conclude(now, states.faults());
    }
  }

  /** Where entities are seen, their events time the services and the set-ups. */
  private Consumer<MachineObservation> to(
      MirrorListener listener, int station, double now, Mirror mirror) {
    return found -> {
      if (!(found instanceof MachineObservation.Lasted lasted)) {
        listener.machineObserved(station, found, now);
      } else if (lasted.phase() != Phase.SETUP || !mirror.sensors().isSeen(station)) {
        double end =
            lasted.phase() == Phase.UP ? mirror.station(station).machines().clock(now) : now;
        EntityHistory part =
            new EntityHistory(Math.max(0, model.sourceNames().indexOf(lasted.product())), now, 0);
        listener.durationObserved(lasted.phase(), station, part, end - lasted.seconds(), end, true);
      }
    };
  }
}
