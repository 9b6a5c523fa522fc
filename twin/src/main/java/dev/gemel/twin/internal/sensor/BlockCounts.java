package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.InitialState.Present;
import dev.gemel.des.flow.InitialState.Stage;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Station;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Counts the entities at a block's stations as a sensor would, and adds or takes away some. */
final class BlockCounts {
  private final List<List<Integer>> classes = new ArrayList<>();

  /** The members without transport, whose departed entities are blocked there. */
  private final BitSet holdsDeparted = new BitSet();

  BlockCounts(Model model, BlockLayout layout) {
    List<BitSet> visits =
        IntStream.range(0, model.sources().size()).mapToObj(model::visitedBy).toList();
    for (int station : layout.members()) {
      holdsDeparted.set(
          classes.size(), !model.stations().get(station).timings().containsKey(Phase.TRANSPORT));
      List<Integer> visiting =
          IntStream.range(0, visits.size())
              .filter(source -> visits.get(source).get(station))
              .boxed()
              .toList();
      classes.add(visiting.isEmpty() ? List.of(0) : visiting);
    }
  }

  int count(InitialState system, int place, SensorKind kind) {
    List<Present> entities = system.entities();
    int count = 0;
    for (int i = 0; i < entities.size(); i++) {
      Present entity = entities.get(i);
      if (entity.station() == place
          && switch (entity.stage()) {
            case WAITING, INTERRUPTED, SETUP -> true;
            case IN_SERVICE, RIDING -> kind == SensorKind.PRESENT;
            case DEPARTED -> kind == SensorKind.PRESENT && holdsDeparted.get(place);
            case WRAP_UP -> false;
          }) {
        count++;
      }
    }
    return count;
  }

  /** The state that a reading of a level calls for, at a station with so many servers. */
  InitialState asRead(
      InitialState system,
      int place,
      SensorKind kind,
      int value,
      int servers,
      RandomStream random) {
    int more = value - count(system, place, kind);
    if (kind == SensorKind.WAITING && more > 0) {
      // Nobody waits beside a free server.
      int served = count(system, place, SensorKind.PRESENT) - value + more;
      more += servers == Station.UNLIMITED ? 0 : Math.max(0, servers - served);
    }
    return changed(system, place, more, random);
  }

  /** With so many more entities at a member. The last to come are the first to go. */
  InitialState changed(InitialState system, int place, int more, RandomStream random) {
    if (more == 0) {
      return system;
    }
    List<Present> entities = new ArrayList<>(system.entities());
    for (int i = entities.size() - 1, left = -more; i >= 0 && left > 0; i--) {
      Present entity = entities.get(i);
      if (entity.station() == place
          && entity.stage() != Stage.DEPARTED
          && entity.stage() != Stage.WRAP_UP) {
        entities.remove(i);
        left--;
      }
    }
    List<Integer> possible = classes.get(place);
    for (int i = 0; i < more; i++) {
      entities.add(
          new Present(
              Stage.WAITING, place, possible.get(random.below(possible.size())), 0, 0, 0, 0));
    }
    return system.with(entities);
  }
}
