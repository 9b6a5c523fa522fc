package dev.gemel.twin.calibration;

import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The posteriors of the learned inputs at one moment, by names such as {@code agents.service}.
 *
 * @param timings of arrivals, service and patience
 * @param vectors of servers (a count for each step) and routes (a share for each target)
 * @param warnings what was left out of them, or is not known yet
 */
public record Beliefs(
    Map<String, Posterior<Paced>> timings,
    Map<String, Posterior<double[]>> vectors,
    List<String> warnings) {
  Beliefs() {
    this(new HashMap<>(), new HashMap<>(), new ArrayList<>());
  }
}
