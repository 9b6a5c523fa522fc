package dev.gemel.twin.forecast;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Machinery;
import dev.gemel.des.flow.Phase;
import dev.gemel.twin.internal.mirror.Machines;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.internal.plant.MachineRecord;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.WearSpec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts a station's machines into the state that runs start from. */
final class MachinePlacement {
  private MachinePlacement() {}

  /** The names of its machines, with those that its wear was last read of first. */
  static List<String> names(StationSpec spec, StationMirror station) {
    WearSpec wear = spec.machines().wear();
    List<String> names = new ArrayList<>();
    station
        .signals()
        .latest()
        .forEach(
            (name, values) -> {
              if (wear != null ? values.containsKey(wear.signal()) : !name.isEmpty()) {
                names.add(0, name);
              }
            });
    if (spec.mostServers() > 1 || names.isEmpty()) {
      station.states().all().stream()
          .map(MachineRecord::name)
          .filter(name -> !names.contains(name))
          .forEach(names::add);
    }
    return spec.servers() instanceof Learned
        ? names
        : names.subList(0, Math.min(names.size(), spec.mostServers()));
  }

  /** Adds each server's up or down period. One that has no name takes that of a sensor. */
  static void addPeriods(
      InitialState initial, int index, StationSpec spec, StationMirror station, double now) {
    List<Machines.ServerPeriod> down = station.availability().down(now);
    List<Machines.ServerPeriod> up = new ArrayList<>(station.availability().up(now));
    List<String> names = names(spec, station);
    Deque<String> unplaced = new ArrayDeque<>(names);
    Stream.concat(down.stream(), up.stream()).forEach(period -> unplaced.remove(period.server()));
    // Where there are more names than servers, a run takes the first.
    up.sort(Comparator.comparing(period -> !names.contains(period.server())));
    UnaryOperator<String> name =
        own -> names.contains(own) || unplaced.isEmpty() ? own : unplaced.remove();
    down.forEach(
        it ->
            initial.add(
                new InitialState.Server(index, true, now - it.since(), name.apply(it.server()))));
    double clock = station.machines().clock(now);
    up.forEach(
        it ->
            initial.add(
                new InitialState.Server(
                    index, false, Math.max(0, clock - it.since()), name.apply(it.server()))));
    unplaced.forEach(own -> initial.add(new InitialState.Server(index, false, 0, own)));
  }

  /** Adds the parts that a station's states and its buffer imply. Their ages are not known. */
  static void addParts(InitialState initial, Model model, Mirror mirror, int index, double now) {
    StationSpec spec = model.stations().get(index);
    List<Integer> classes = model.classesAt(index);
    if (classes.isEmpty()) {
      return;
    }
    int source = classes.get(0);
    for (MachineRecord machine : mirror.station(index).states().all()) {
      int named = model.sourceNames().indexOf(machine.product());
      source = classes.contains(named) ? named : source;
      InitialState.Stage stage = machine.state().map(state -> stage(state, spec)).orElse(null);
      if (stage != null) {
        List<Integer> plan = model.sources().get(source).plan();
        double elapsed = stage == InitialState.Stage.IN_SERVICE ? 0 : now - machine.since();
        initial.add(
            new InitialState.Present(
                stage, index, source, elapsed, 0, 0, Math.max(0, plan.indexOf(index))));
      }
    }
    int step = Math.max(0, model.sources().get(source).plan().indexOf(index));
    for (int left = Math.min(mirror.waiting(index), FlowRun.MAX_ENTITIES / 10); left > 0; left--) {
      initial.add(
          new InitialState.Present(InitialState.Stage.WAITING, index, source, 0, 0, 0, step));
    }
    // The unlimited source of the present product goes on first.
    for (int other : classes) {
      if (model.sources().get(other).unlimited()
          && model.sources().get(other).to().reaches(index)) {
        initial.sinceArrival(other, other == source ? 0 : 1);
      }
    }
  }

  private static InitialState.@Nullable Stage stage(MachineState state, StationSpec spec) {
    return switch (state) {
      case RUNNING, DOWN -> InitialState.Stage.IN_SERVICE;
      case BLOCKED -> InitialState.Stage.DEPARTED;
      case CHANGEOVER -> spec.timings().containsKey(Phase.SETUP) ? InitialState.Stage.SETUP : null;
      case STARVED, PLANNED -> null;
    };
  }

  /** Refuses to maintain a machine that the twin has never heard of. */
  static void requireKnown(Model model, Mirror mirror) {
    for (int index = 0; index < model.stations().size(); index++) {
      StationSpec spec = model.stations().get(index);
      for (String name : spec.machines().maintained()) {
        List<String> known = new ArrayList<>(names(spec, mirror.station(index)));
        known.add(Machinery.ALL);
        if (!known.contains(name)) {
          throw new BadInputException(
              spec.name()
                  + " has no machine "
                  + quote(name)
                  + " to maintain; "
                  + Suggestion.of(name, known));
        }
      }
    }
  }
}
