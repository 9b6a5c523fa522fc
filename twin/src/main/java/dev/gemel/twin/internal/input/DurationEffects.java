package dev.gemel.twin.internal.input;

import dev.gemel.des.internal.entity.DurationEffect;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.regression.DurationRegression;
import dev.gemel.twin.internal.mirror.Mirror;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A fitted regression of durations, as the posterior of an input. */
final class DurationEffects {
  /** How many observations stand for all, where a draw's mean factor is needed. */
  private static final int SAMPLE = 32;

  private final Regressors regressors;
  private final List<DurationRegression.Case> cases;
  private final DurationRegression regression;
  private final List<String> names;
  private final double chance;
  private final ToDoubleFunction<double[]> estimate;

  DurationEffects(
      Regressors regressors, List<DurationRegression.Case> cases, boolean drifts, Mirror mirror) {
    this.regressors = regressors;
    this.cases = cases;
    regression = DurationRegression.fit(regressors.regressors(), cases, drifts);
    names =
        regression.contrasts().stream().map(contrast -> regressors.name(contrast, mirror)).toList();
    estimate = regression.draw(null).factor();
    chance = regression.chanceOfEffect();
  }

  /** The probability that the regressors that were asked for matter. */
  double chance() {
    return chance;
  }

  /** For one class, or all. The factor is scaled to a mean of 1 among their observations. */
  Posterior<TimeScaledDurations> posterior(int source, long observations) {
    List<double[]> all = cases.stream().map(DurationRegression.Case::covariates).toList();
    List<double[]> own =
        all.stream().filter(values -> regressors.areOfClass(values, source)).toList();
    List<double[]> rows = own.isEmpty() ? all : own;
    List<double[]> sample =
        IntStream.range(0, SAMPLE).mapToObj(i -> rows.get(i * rows.size() / SAMPLE)).toList();
    // A ratio estimator: the sample's mean, corrected by its error under the estimate.
    double correction = mean(rows, estimate) / mean(sample, estimate);
    BiFunction<Horizon, DurationRegression.Draw, TimeScaledDurations> value =
        (horizon, draw) -> {
          double mean = correction * mean(sample, draw.factor());
          DurationEffect effect =
              (entity, start) ->
                  draw.factor().applyAsDouble(regressors.of(entity, horizon.at() + start)) / mean;
          return new TimeScaledDurations(
              draw.baseline(),
              horizon.constant(1 / mean),
              new TimeScaledDurations.Dependence(
                  effect, null, Regressors.named(names, draw.effects())));
        };
    return Posterior.of(
        "regression",
        source == InputId.ALL ? observations : own.size(),
        horizon -> random -> value.apply(horizon, regression.draw(random)),
        horizon -> value.apply(horizon, regression.draw(null)));
  }

  private static double mean(List<double[]> rows, ToDoubleFunction<double[]> factor) {
    return rows.stream().mapToDouble(factor).average().orElseThrow();
  }
}
