package dev.gemel.twin.internal.input;

import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.aggregate.SignalLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.model.MachineSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The future of a station's signals. */
final class SignalPaths {
  private SignalPaths() {}

  /** The joint posterior of some signals, each held where a model says so. They are independent. */
  static Posterior<List<SignalLearner.SignalPath>> of(
      List<String> names, MachineSpec under, StationMirror station) {
    List<Posterior<SignalLearner.SignalPath>> each =
        names.stream()
            .map(
                name -> {
                  double held = under.signals().getOrDefault(name, Double.NaN);
                  return Double.isNaN(held)
                      ? station.signals().posterior(name)
                      : SignalLearner.held(held);
                })
            .toList();
    return Posterior.of(
        "signals",
        0,
        horizon ->
            random -> each.stream().map(signal -> signal.sampler(horizon).apply(random)).toList(),
        horizon -> each.stream().map(signal -> signal.estimate(horizon)).toList());
  }

  /** By what factor one unit of each signal multiplies a rate or, with a sign of -1, a duration. */
  static Map<String, Double> effects(List<String> names, Intensity rate, int sign) {
    Map<String, Double> effects = new LinkedHashMap<>();
    for (int i = 0; i < rate.slopes().length; i++) {
      effects.put(names.get(i) + " +1", Math.exp(sign * rate.slopes()[i]));
    }
    return effects;
  }
}
