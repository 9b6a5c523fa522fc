package dev.gemel.twin.internal.calibration;

import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.learn.HeadCount;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.sensor.BlockPosterior;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The posteriors of the learned inputs at one moment, by names such as {@code agents.service}.
 *
 * @param timings of arrivals, service and patience
 * @param shares of routes, a share for each target
 * @param changes the latest steps that an input has taken
 * @param blocks the stations that only sensors report on
 * @param streams for the inputs of those, the name of the random stream that they share
 * @param warnings what was left out of them, or is not known yet
 */
public record Beliefs(
    Map<String, Posterior<TimeScaledDurations>> timings,
    Map<String, Staff> servers,
    Map<String, Posterior<double[]>> shares,
    Map<String, List<Change>> changes,
    List<BlockPosterior> blocks,
    Map<String, String> streams,
    List<String> warnings) {

  /**
   * The servers on duty, and the backlog that they may answer to, smoothed over {@code memory}
   * seconds.
   */
  public record Staff(Posterior<HeadCount> count, double backlog, double memory) {}

  Beliefs() {
    this(
        new HashMap<>(),
        new HashMap<>(),
        new HashMap<>(),
        new HashMap<>(),
        new ArrayList<>(),
        new HashMap<>(),
        new ArrayList<>());
  }

  /** What sensors say of an input replaces what was learned without seeing its entities. */
  void adopt(BlockPosterior block, Model model) {
    for (int feeder : block.feeders()) {
      IntStream.range(0, model.sources().size())
          .forEach(
              source -> {
                StationSpec spec = model.stations().get(feeder);
                if (!spec.to().own().containsKey(source)) {
                  shares.remove(model.input(spec, source, "to"));
                }
              });
    }
    Map<String, Posterior<TimeScaledDurations>> itsTimings = block.timings();
    Map<String, Posterior<HeadCount>> itsServers = block.servers();
    Map<String, Posterior<double[]>> itsShares = block.shares();
    timings.putAll(itsTimings);
    itsServers.forEach(
        (input, count) -> servers.put(input, new Staff(count, 0, Double.POSITIVE_INFINITY)));
    shares.putAll(itsShares);
    Stream.of(itsTimings, itsServers, itsShares)
        .flatMap(inputs -> inputs.keySet().stream())
        .forEach(
            input -> {
              streams.put(input, block.stream());
              changes.remove(input);
            });
    blocks.add(block);
    warnings.addAll(block.warnings());
  }

  /** How many observations an input's posterior rests on. */
  public long observations(String input) {
    Staff staff = servers.get(input);
    Posterior<?> posterior =
        staff != null ? staff.count : (timings.containsKey(input) ? timings : shares).get(input);
    return posterior == null ? 0 : posterior.observations();
  }
}
