package dev.gemel.twin.calibration;

import dev.gemel.inference.learn.HeadCount;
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
 * @param shares of routes, a share for each target
 * @param warnings what was left out of them, or is not known yet
 */
public record Beliefs(
    Map<String, Posterior<Paced>> timings,
    Map<String, Staff> servers,
    Map<String, Posterior<double[]>> shares,
    List<String> warnings) {

  /**
   * The servers on duty, and the backlog that they may answer to, smoothed over {@code memory}
   * seconds.
   */
  public record Staff(Posterior<HeadCount> count, double backlog, double memory) {}

  Beliefs() {
    this(new HashMap<>(), new HashMap<>(), new HashMap<>(), new ArrayList<>());
  }

  /** How many observations an input's posterior rests on. */
  public long observations(String input) {
    Staff staff = servers.get(input);
    Posterior<?> posterior =
        staff != null ? staff.count : (timings.containsKey(input) ? timings : shares).get(input);
    return posterior == null ? 0 : posterior.observations();
  }
}
