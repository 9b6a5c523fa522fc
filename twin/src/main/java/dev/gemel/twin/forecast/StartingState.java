package dev.gemel.twin.forecast;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Machines;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.internal.sensor.BlockPosterior;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Turns the mirrored state into the state that runs start from. */
final class StartingState {
  private static final int TYPICAL_OF = 51;

  private final InitialState initial = new InitialState();
  private final List<BlockPosterior> blocks;
  private final Posteriors learned;

  /** What the model cannot account for. */
  final List<String> warnings = new ArrayList<>();

  /** The id in a run of each entity that is there. */
  final Map<String, Long> ids = new HashMap<>();

  private final double now;

  StartingState(
      Model model, Mirror mirror, List<BlockPosterior> blocks, Posteriors learned, double now) {
    this.blocks = blocks;
    this.learned = learned;
    this.now = now;
    for (int source = 0; source < model.sources().size(); source++) {
      if (!Double.isNaN(mirror.lastEntry(source))) {
        initial.sinceArrival(source, now - mirror.lastEntry(source));
      }
    }
    for (int i = 0; i < model.stations().size(); i++) {
      int station = i;
      if (blocks.stream().noneMatch(block -> block.stations().contains(station))) {
        add(i, model.stations().get(i), mirror.station(i));
      }
    }
    mirror.inTransit().stream()
        .filter(
            departure ->
                blocks.stream().noneMatch(block -> block.feeders().contains(departure.station())))
        .forEach(
            departure ->
                add(
                    InitialState.Stage.DEPARTED,
                    departure.station(),
                    departure.entity(),
                    departure.history(),
                    now - departure.time()));
  }

  /** The state of one run, given the draw of its inputs and a seed of its own. */
  InitialState draw(InputDraw inputs, long run) {
    if (blocks.isEmpty()) {
      return initial;
    }
    InitialState drawn = initial.with(initial.entities());
    RandomStream chance = RandomStream.of(run, 4);
    blocks.forEach(
        block -> block.place(drawn, inputs.stream(learned.streamKey(block.stream())), chance));
    return drawn;
  }

  /** For each station of a block, the median of some draws. */
  static Map<Integer, Snapshot.Occupancy> typical(BlockPosterior block) {
    List<InitialState> draws = Stream.generate(InitialState::new).limit(TYPICAL_OF).toList();
    RandomStream random = RandomStream.of(0);
    draws.forEach(draw -> block.place(draw, random, random));
    Map<Integer, Snapshot.Occupancy> typical = new TreeMap<>();
    for (int station : block.stations()) {
      typical.put(
          station,
          draws.stream()
              .map(
                  draw ->
                      new Snapshot.Occupancy(
                          count(
                              draw,
                              station,
                              InitialState.Stage.WAITING,
                              InitialState.Stage.SETUP,
                              InitialState.Stage.INTERRUPTED),
                          count(
                              draw,
                              station,
                              InitialState.Stage.IN_SERVICE,
                              InitialState.Stage.RIDING)))
              .sorted(Comparator.comparingInt(held -> held.waiting() + held.inService()))
              .toList()
              .get(TYPICAL_OF / 2));
    }
    return typical;
  }

  private static int count(InitialState state, int station, InitialState.Stage... stages) {
    return (int)
        state.entities().stream()
            .filter(each -> each.station() == station && List.of(stages).contains(each.stage()))
            .count();
  }

  private void add(int index, StationSpec spec, StationMirror station) {
    Map<String, Double> stoppedAt = new HashMap<>();
    for (Machines.ServerPeriod outage : station.machines().down()) {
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
          stay.holdsServer() || !led ? InitialState.Stage.IN_SERVICE : InitialState.Stage.RIDING,
          index,
          stay.entity(),
          stay.history(),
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
                    stay.history(),
                    now - stay.since()));
    station
        .interrupted()
        .forEach(
            pause ->
                add(
                    InitialState.Stage.INTERRUPTED,
                    index,
                    pause.stay().entity(),
                    pause.stay().history(),
                    pause.served()));
  }

  private void add(
      InitialState.Stage stage, int station, String entity, EntityHistory history, double elapsed) {
    long id = ids.computeIfAbsent(EntityHistory.parentId(entity), whole -> ids.size() + 1L);
    initial.add(
        new InitialState.Present(
            stage,
            station,
            history.source(),
            elapsed,
            id,
            now - history.enteredAt(),
            history.step()));
  }
}
