package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowRun;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * When an entity that is in the system will leave it.
 *
 * @param seconds after the snapshot, by run, in rising order; infinite if beyond the horizon
 * @param finishes the chance that it leaves within the horizon after a service
 * @param abandons the chance that it leaves within the horizon unserved
 */
public record Finish(String entity, List<Double> seconds, double finishes, double abandons) {
  static Finish of(String entity, List<Optional<FlowRun.Fate>> fates) {
    ToDoubleFunction<Boolean> share =
        finished ->
            (double)
                    fates.stream()
                        .flatMap(Optional::stream)
                        .filter(fate -> fate.finished() == finished)
                        .count()
                / fates.size();
    return new Finish(
        entity,
        fates.stream()
            .map(fate -> fate.map(FlowRun.Fate::time).orElse(Double.POSITIVE_INFINITY))
            .sorted()
            .toList(),
        share.applyAsDouble(true),
        share.applyAsDouble(false));
  }

  public double quantile(double p) {
    return seconds.get(Math.min(seconds.size() - 1, (int) (p * seconds.size())));
  }
}
