package dev.gemel.des.flow;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The unlimited sources of one station, which release an entity whenever a server could take one.
 * Several take turns, each for a lot of its batch size, unless they are the parts of a kit.
 */
final class UnlimitedSupply extends Copyable<UnlimitedSupply> {
  private final int station;
  private final int[] sources;
  private int turn;
  private int leftInLot;

  private UnlimitedSupply(int station, int[] sources) {
    this.station = station;
    this.sources = sources;
  }

  /** One for each station that has such sources. The one that released last begins a new lot. */
  static UnlimitedSupply[] of(RunState run, InitialState initial) {
    Map<Integer, List<Integer>> byStation = new TreeMap<>();
    for (int i = 0; i < run.sources.length; i++) {
      Source source = run.sources[i].source;
      if (source.unlimited() && source.to().targets[0] != Routes.EXIT) {
        byStation.computeIfAbsent(source.to().targets[0], key -> new ArrayList<>()).add(i);
      }
    }
    List<UnlimitedSupply> all = new ArrayList<>(0);
    byStation.forEach(
        (station, sources) -> {
          UnlimitedSupply supply =
              new UnlimitedSupply(station, sources.stream().mapToInt(i -> i).toArray());
          supply.turn =
              sources.indexOf(Collections.min(sources, Comparator.comparing(initial::sinceArrival)))
                  - 1;
          all.add(supply);
        });
    return all.toArray(UnlimitedSupply[]::new);
  }

  void release(RunState run) {
    StationState at = run.stations[station];
    boolean moved = true;
    while (moved && at.canServe()) {
      int source = next(run, at);
      int held = at.taken + at.waiting();
      if (source >= 0) {
        run.sources[source].lastArrival = run.now;
        run.movement.enter(source, ++run.lastId, run.sources[source].attributes(List.of()));
      }
      moved = at.taken + at.waiting() > held;
    }
  }

  /** The source of the entity that the station lacks; -1 if it lacks none. */
  private int next(RunState run, StationState at) {
    Rules.Kit kit = at.rules.kit();
    if (kit != null && !kit.byClass().isEmpty()) {
      for (int source : sources) {
        if (at.accumulator(source).waiting() < kit.byClass().getOrDefault(source, 1)) {
          return source;
        }
      }
      return -1;
    }
    boolean lacks =
        (kit != null && kit.siblings())
            ? at.waiting() == 0
            : at.queue.size() < (at.rules.batch() == null ? 1 : at.rules.batch().size());
    if (lacks && leftInLot-- <= 0) {
      turn = (turn + 1) % sources.length;
      leftInLot = run.sources[sources[turn]].batchSize() - 1;
    }
    return lacks ? sources[turn] : -1;
  }
}
