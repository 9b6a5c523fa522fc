package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import dev.gemel.twin.scenario.Scenario;
import java.util.List;
import java.util.Map;

/** A scenario whose stations can be given other servers cheaply. */
@Internal
public final class Plannable {
  private final Replicator replicator;

  Plannable(Replicator replicator) {
    this.replicator = replicator;
  }

  public Scenario asItIs() {
    return replicator;
  }

  /** With these servers, by the station's name, in each period of so many seconds. */
  public Scenario planned(Map<String, List<Integer>> servers, double period) {
    return replicator.planned(servers, period);
  }
}
