package dev.gemel.twin.internal.network;

import dev.gemel.des.flow.NetworkPolicy;
import dev.gemel.des.internal.policy.Level;
import dev.gemel.des.internal.policy.LevelKind;
import dev.gemel.des.internal.policy.Levels;
import dev.gemel.des.internal.policy.PolicyRule;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.aggregate.SignalLearner;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.internal.mirror.PolicyTracker;
import dev.gemel.twin.model.BadInputException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Draws what a network's rules need: its variations, and the paths of signals. Thread-safe. */
final class PolicySampler {
  /** The first key of the signals' random streams. */
  private static final long SIGNAL_STREAMS = 0x5167;

  private final ModelInputs inputs;
  private final Horizon horizon;
  private final Function<ModelInputs, NetworkSampler> sampler;
  private final Map<Integer, NetworkSampler> variations = new ConcurrentHashMap<>();
  private final Map<Level, Function<RandomStream, SignalLearner.SignalPath>> signals =
      new LinkedHashMap<>();

  PolicySampler(
      ModelInputs inputs, Horizon horizon, Function<ModelInputs, NetworkSampler> sampler) {
    this.inputs = inputs;
    this.horizon = horizon;
    this.sampler = sampler;
    inputs.model().policy().rules().stream()
        .flatMap(PolicyRule::levels)
        .filter(level -> level.kind() == LevelKind.SIGNAL)
        .forEach(
            level ->
                signals.put(
                    level, inputs.signal(level.station(), level.signal()).sampler(horizon)));
  }

  /** The variations take the same draw, so a rule changes nothing but what it sets. */
  NetworkPolicy draw(InputDraw draw) {
    Map<Level, double[]> paths = new HashMap<>();
    signals.forEach(
        (level, path) ->
            paths.put(
                level,
                path.apply(RandomStream.of(draw.seed(), SIGNAL_STREAMS, paths.size())).values()));
    return new NetworkPolicy(
        inputs.model().policy().rules(),
        mask ->
            variations.computeIfAbsent(mask, key -> sampler.apply(inputs.under(key))).draw(draw),
        new Surroundings(paths),
        BadInputException::new);
  }

  private final class Surroundings implements Levels {
    private final Map<Level, double[]> paths;
    private final double[] starts = horizon.starts();
    private final Slots slots = inputs.model().slots();

    Surroundings(Map<Level, double[]> paths) {
      this.paths = paths;
    }

    @Override
    public double value(Level level, double now) {
      double[] path = paths.get(level);
      return path == null ? PolicyTracker.clock(level, slots, horizon.at() + now) : path[step(now)];
    }

    @Override
    public double nextStep(double now) {
      int next = step(now) + 1;
      return next < starts.length ? starts[next] : Double.POSITIVE_INFINITY;
    }

    private int step(double now) {
      int found = Arrays.binarySearch(starts, now);
      return found >= 0 ? found : -found - 2;
    }
  }
}
