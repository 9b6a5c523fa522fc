package dev.gemel.twin.forecast;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.entity.EntityDetails;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.internal.mirror.Traits;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.internal.sensor.SensedPosterior;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns the mirrored state into the state that runs start from. */
final class StartingState {
  private static final int TYPICAL_OF = 51;

  private final InitialState initial = new InitialState();
  private final List<SensedPosterior> blocks;
  private final Posteriors learned;

  /** What the model cannot account for. */
  final List<String> warnings = new ArrayList<>();

  final KnownEntities known;

  /** By team, the number in a run of each server that has work, at the station being added. */
  private final Map<Integer, List<String>> servers = new HashMap<>();

  private final double now;

  StartingState(
      Model model,
      Mirror mirror,
      List<SensedPosterior> blocks,
      Posteriors learned,
      double now,
      KnownDemand demand,
      Request request,
      double listedUntil) {
    known = new KnownEntities(demand, now);
    this.blocks = blocks;
    this.learned = learned;
    this.now = now;
    initial.policy(mirror.policy().state().from(now));
    for (int source = 0; source < model.sources().size(); source++) {
      if (!Double.isNaN(mirror.lastEntry(source))) {
        initial.sinceArrival(source, now - mirror.lastEntry(source));
      }
    }
    for (int i = 0; i < model.stations().size(); i++) {
      int station = i;
      StationMirror mirrored = mirror.station(i);
      boolean sensed = blocks.stream().anyMatch(block -> block.stations().contains(station));
      if (!sensed
          || mirrored.availability().isReported()
          || model.stations().get(i).machines().wear() != null) {
        MachinePlacement.addPeriods(initial, i, model.stations().get(i), mirrored, now);
      }
      if (!sensed) {
        add(i, model.stations().get(i), mirrored);
      }
      if (mirrored.states().reportsStates()) {
        initial.activeFor(i, mirror.activeFor(i, now));
      }
    }
    InitialState parts = new InitialState();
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
    IntStream.iterate(model.stations().size() - 1, i -> i >= 0, i -> i - 1)
        .filter(i -> mirror.station(i).states().reportsStates() && mirror.isSensed(i))
        .forEach(i -> MachinePlacement.addParts(parts, model, mirror, i, now));
    // A blocked part needs the buffer after it to be full already.
    parts.entities().stream()
        .sorted(Comparator.comparing(part -> part.stage() == InitialState.Stage.DEPARTED))
        .forEach(initial::add);
    IntStream.range(0, model.sources().size())
        .filter(i -> model.sources().get(i).unlimited())
        .forEach(i -> initial.sinceArrival(i, parts.sinceArrival(i)));
    known.book(
        initial,
        demand,
        mirror.orders(),
        request.warmup() + request.horizon(),
        listedUntil,
        warnings);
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
  static Map<Integer, Snapshot.Occupancy> typical(SensedPosterior block) {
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
    servers.clear();
    Map<String, Double> stoppedAt = new HashMap<>();
    station.machines().down().forEach(outage -> stoppedAt.put(outage.entity(), outage.since()));
    if (!stoppedAt.isEmpty() && !spec.breaksDown()) {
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
          served,
          onServer(spec, station, stay));
      led = true;
      if (spec.timing(Phase.SERVICE, stay.source()) instanceof Timing.Known given
          && !spec.rescales(Phase.SERVICE, given)
          && given.distribution().logSurvival(served * (1 - 1e-6)) == Double.NEGATIVE_INFINITY) {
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
    station
        .pauses()
        .ongoing()
        .forEach(
            pause ->
                initial.add(
                    new InitialState.Present(
                        InitialState.Stage.WRAP_UP,
                        index,
                        pause.after().source(),
                        now - pause.since(),
                        0,
                        0,
                        0,
                        InitialState.Present.ANYWHERE,
                        details(
                            pause.after(),
                            spec.givenTeams().isEmpty() ? -1 : pause.after().team(),
                            -1,
                            Double.NaN))));
    for (FollowUp.Kind kind : spec.followUps().keySet()) {
      station
          .retrials(kind)
          .away()
          .forEach(
              absence ->
                  initial.add(
                      new InitialState.Away(
                          index,
                          absence.history().source(),
                          now - absence.since(),
                          kind == FollowUp.Kind.RETURN,
                          absence.history().step(),
                          details(absence.history(), -1, -1, Double.NaN))));
      if (station.retrials(kind).findsNone()) {
        warnings.add(
            spec.name()
                + "."
                + kind.key
                + ": the events show none, so any that there were count as new arrivals too; name"
                + " the attribute that identifies the entity again, like same: caller");
      }
    }
  }

  /** Teams that are learned differ from draw to draw, so there a run picks the server itself. */
  private EntityDetails onServer(StationSpec spec, StationMirror station, Stay stay) {
    int team = spec.teams() == null ? 0 : spec.givenTeams().isEmpty() ? -1 : stay.history().team();
    List<String> names = servers.computeIfAbsent(team, key -> new ArrayList<>());
    boolean shared = spec.rules().concurrency().size() > 1 && !stay.server().isEmpty();
    if (shared && !names.contains(stay.server())) {
      names.add(stay.server());
    }
    return details(
        stay.history(),
        team,
        shared ? names.indexOf(stay.server()) : -1,
        spec.hasSpeeds() ? station.asServed(stay, now).speed() : Double.NaN);
  }

  private static EntityDetails details(EntityHistory history, int team, int server, double speed) {
    Traits traits = history.known();
    return new EntityDetails(
        traits.attributeList(), traits.visits(), traits.queueMet(), team, server, speed);
  }

  private void add(
      InitialState.Stage stage, int station, String entity, EntityHistory history, double elapsed) {
    add(
        stage,
        station,
        entity,
        history,
        elapsed,
        history.traits() == null ? EntityDetails.NONE : details(history, -1, -1, Double.NaN));
  }

  private void add(
      InitialState.Stage stage,
      int station,
      String entity,
      EntityHistory history,
      double elapsed,
      EntityDetails details) {
    initial.add(
        new InitialState.Present(
            stage,
            station,
            history.source(),
            elapsed,
            known.present(entity, history),
            now - history.enteredAt(),
            history.step(),
            InitialState.Present.ANYWHERE,
            details));
  }
}
