package dev.gemel.twin.forecast;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.twin.mirror.Machines;
import dev.gemel.twin.mirror.Mirror;
import dev.gemel.twin.mirror.StationMirror;
import dev.gemel.twin.mirror.Stay;
import dev.gemel.twin.mirror.Trail;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the mirrored state into the state that runs start from. */
final class StartingState {
  final InitialState initial = new InitialState();

  /** What the model cannot account for. */
  final List<String> warnings = new ArrayList<>();

  /** The id in a run of each entity that is there. */
  final Map<String, Long> ids = new HashMap<>();

  private final double now;

  StartingState(Model model, Mirror mirror, double now) {
    this.now = now;
    for (int source = 0; source < model.sources().size(); source++) {
      if (!Double.isNaN(mirror.lastEntry(source))) {
        initial.sinceArrival(source, now - mirror.lastEntry(source));
      }
    }
    for (int i = 0; i < model.stations().size(); i++) {
      add(i, model.stations().get(i), mirror.station(i));
    }
    mirror
        .underWay()
        .forEach(
            departure ->
                add(
                    InitialState.Stage.DEPARTED,
                    departure.station(),
                    departure.entity(),
                    departure.trail(),
                    now - departure.time()));
  }

  private void add(int index, StationSpec spec, StationMirror station) {
    Map<String, Double> stoppedAt = new HashMap<>();
    for (Machines.Spell outage : station.machines().down()) {
      initial.down(index, now - outage.since());
      stoppedAt.put(outage.entity(), outage.since());
    }
    station.machines().up().forEach(spell -> initial.up(index, now - spell.since()));
    if (!stoppedAt.isEmpty() && !spec.timings().containsKey(Phase.UP)) {
      warnings.add(
          spec.name()
              + ": servers down: "
              + station.machines().down().size()
              + "; they count as up, because the model gives no repair time; add breakdowns");
    }
    int overdue = 0;
    boolean led = false;
    for (Stay stay : station.inService()) {
      double served = Math.max(0, stoppedAt.getOrDefault(stay.entity(), now) - stay.since());
      add(
          stay.lead() || !led ? InitialState.Stage.IN_SERVICE : InitialState.Stage.RIDING,
          index,
          stay.entity(),
          stay.trail(),
          served);
      led = true;
      if (spec.timing(Phase.SERVICE, stay.source()) instanceof Timing.Known known
          && known.distribution().logSurvival(served * (1 - 1e-6)) == Double.NEGATIVE_INFINITY) {
        overdue++;
      }
    }
    if (overdue > 0) {
      warnings.add(
          spec.name()
              + ": entities overdue, in service for longer than the model allows: "
              + overdue
              + "; they end at once");
    }
    station
        .waiting()
        .forEach(
            stay ->
                add(
                    InitialState.Stage.WAITING,
                    index,
                    stay.entity(),
                    stay.trail(),
                    now - stay.since()));
    station
        .interrupted()
        .forEach(
            pause ->
                add(
                    InitialState.Stage.INTERRUPTED,
                    index,
                    pause.stay().entity(),
                    pause.stay().trail(),
                    pause.served()));
  }

  private void add(
      InitialState.Stage stage, int station, String entity, Trail trail, double elapsed) {
    long id = ids.computeIfAbsent(Trail.whole(entity), whole -> ids.size() + 1L);
    initial.add(
        new InitialState.Present(
            stage, station, trail.source(), elapsed, id, now - trail.born(), trail.step()));
  }
}
