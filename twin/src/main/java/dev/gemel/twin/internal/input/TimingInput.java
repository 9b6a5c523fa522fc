package dev.gemel.twin.internal.input;

import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Timing;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** A kind of input that is a distribution on a clock whose speed may drift. */
abstract class TimingInput<U> extends InputKind<Timing, TimeScaledDurations, U> {
  /** The cumulative hazard up to which a duration counts as short. Patience matters there. */
  private static final double SHORT_HAZARD = 0.2;

  TimingInput(Scope scope, String key, Unit unit) {
    super(scope, key, unit);
  }

  @Override
  Posterior<TimeScaledDurations> posterior(
      InputId<TimeScaledDurations> id,
      Timing timing,
      Context context,
      Supplier<Posterior<TimeScaledDurations>> learned) {
    if (timing instanceof Timing.Known known) {
      return known
          .posterior()
          .map(
              (horizon, distribution) ->
                  new TimeScaledDurations(distribution, horizon.constant(1)));
    }
    double speed = speed(((Learned) timing).factor());
    return speed == 1 ? learned.get() : learned.get().map((horizon, value) -> value.faster(speed));
  }

  /** By how much a what-if's factor speeds the clock up. */
  double speed(double factor) {
    return 1 / factor;
  }

  /** The log of the mean rate and its square, how much comes early, and the early hazard. */
  @Override
  public Function<TimeScaledDurations, double[]> features(
      Posterior<TimeScaledDurations> posterior, Horizon horizon) {
    TimeScaledDurations estimate = posterior.estimate(horizon);
    double usualSpeed = meanOfFirst(1, estimate.speed());
    double usual = Math.log(usualSpeed / Math.min(1e12, estimate.base().mean()));
    double shortTime = estimate.base().inverseLogSurvival(-SHORT_HAZARD) / usualSpeed;
    return value -> {
      double[] speeds = value.speed();
      double speed = meanOfFirst(1, speeds);
      double offset = Math.log(speed / Math.min(1e12, value.base().mean())) - usual;
      return new double[] {
        offset,
        offset * offset,
        Math.log(meanOfFirst(3, speeds) / speed),
        Math.log(1e-3 - Math.max(-10, value.base().logSurvival(shortTime * speed)))
      };
    };
  }

  @Override
  public Map<String, ToDoubleFunction<TimeScaledDurations>> summaries(Timing timing, Model model) {
    return Map.of(MEAN, TimeScaledDurations::meanAtStart);
  }

  static DurationLearner durationLearner(Learned learn, Slots slots) {
    return new DurationLearner(learn.families(), learn.drifts(), learn.prior(), slots, 2)
        .after(learn.earlier());
  }
}
