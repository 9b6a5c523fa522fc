package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import dev.gemel.twin.scenario.Scenario;
import java.util.List;
import java.util.Map;

/** A scenario whose stations can be given other servers cheaply. */
@Internal
public final class Plannable {
  private final Scenario scenario;

  Plannable(Scenario scenario) {
    this.scenario = scenario;
  }

  public Scenario asItIs() {
    return scenario;
  }

  /** With these servers, by the station's name, in each period of so many seconds. */
  public Scenario planned(Map<String, List<Integer>> servers, double period) {
    return scenario instanceof Replicator replicator
        ? replicator.planned(servers, period)
        : scenario;
  }
}
