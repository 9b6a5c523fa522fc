package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Warns of stations whose queues can only grow. */
final class Overload {
  private Overload() {}

  /** {@code typical} is the model with each input at its estimate, over {@code length} seconds. */
  static List<String> warnings(Model model, FlowNetwork typical, double length) {
    List<String> warnings = new ArrayList<>();
    double[] loads = typical.loads(length);
    for (int i = 0; i < loads.length; i++) {
      StationSpec station = model.stations().get(i);
      if (loads[i] >= 1
          && station.patience() == null
          && station.queueLimit() == Station.UNLIMITED) {
        String load =
            Double.isInfinite(loads[i])
                ? "work comes in but no server is on duty"
                : String.format(
                    Locale.ROOT,
                    "it is offered %.2f times the work that its servers can do",
                    loads[i]);
        warnings.add(
            station.name()
                + " is overloaded: "
                + load
                + ", so its queue keeps growing (a run holds at most "
                + FlowRun.MAX_ENTITIES
                + " entities); add servers, patience or a queue_limit");
      }
    }
    return warnings;
  }
}
