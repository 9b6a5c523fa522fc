package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A mixture of Kalman filters, one for each hypothesis of how a level moves. The data thus choose
 * the speed of drift, including none. A subclass proposes and weights the hypotheses.
 */
abstract class DriftFilter extends Stateful<DriftFilter> {
  private static final int MEDIAN_SAMPLE_SIZE = 31;
  private static final double RESPONSE_PRIOR_VARIANCE = 0.25;

  /** A stream with longer gaps between its eventful batches counts as sparse. */
  private static final double SPARSE_SECONDS_PER_BATCH = 2 * 3600;

  Population<KalmanParticle> population = new Population<>(List.of());
  WeeklyPattern pattern = WeeklyPattern.NONE;

  /** Counts the eventful ones only. */
  @Stored long batches;

  @Stored private double begun;
  @Stored private double time;
  @Stored private long slot;

  /** Starts from particles for the log level less the pattern. */
  final void begin(Population<KalmanParticle> prior, double startTime, long startSlot) {
    population = prior;
    begun = startTime;
    time = startTime;
    slot = startSlot;
    for (KalmanParticle particle : prior.particles()) {
      particle.reset(KalmanParticle.SLOT, pattern.logVariance(slot));
      particle.reset(KalmanParticle.RESPONSE, RESPONSE_PRIOR_VARIANCE);
    }
  }

  /**
   * The population after a measurement, on which each particle has been conditioned already.
   *
   * @param posterior the weights by Bayes' rule
   */
  abstract Population<KalmanParticle> adapt(
      double[] logLikelihoods, ParticleWeights posterior, boolean eventful);

  @Override
  public DriftFilter copy() {
    DriftFilter copy = super.copy();
    copy.population =
        population.with(
            population.particles().stream().map(p -> new KalmanParticle(p, p.dynamics)).toList());
    return copy;
  }

  @Override
  public Saved save() {
    return super.save()
        .put("particles", KalmanParticle.save(population.particles()))
        .put("weights", population.weights().save())
        .putIfAny("pattern", pattern.isFlat() ? null : pattern, WeeklyPattern::save);
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    ParticleWeights weights = ParticleWeights.restore(saved.part("weights"));
    population = new Population<>(KalmanParticle.restore(saved.part("particles")), weights);
    pattern = saved.find("pattern").map(WeeklyPattern::restore).orElse(WeeklyPattern.NONE);
  }

  /** The random walk is shifted against the change of the pattern, so that the level stays. */
  void replacePattern(WeeklyPattern next) {
    double shift = next.shiftFrom(pattern);
    population.particles().forEach(particle -> particle.mean[KalmanParticle.WALK] -= shift);
    pattern = next;
  }

  /** Adds variance under the constant hypotheses, which cannot follow a step by themselves. */
  void allowStep(double variance) {
    for (KalmanParticle particle : population.particles()) {
      particle.addVariance(KalmanParticle.WALK, particle.dynamics.isConstant ? variance : 0);
    }
  }

  void advance(double newTime, long newSlot) {
    double seconds = Math.max(0, newTime - time);
    double tempo = tempo();
    for (KalmanParticle particle : population.particles()) {
      particle.advance(seconds, tempo);
      if (Slots.day(newSlot) != Slots.day(slot)) {
        particle.reset(KalmanParticle.DAY, particle.dynamics.variance(DAY_SD));
      }
      if (newSlot != slot) {
        particle.reset(KalmanParticle.SLOT, pattern.logVariance(newSlot));
      }
    }
    time += seconds;
    slot = newSlot;
  }

  /** Returns the log predictive likelihood of a measurement at this place in the current slot. */
  double observe(Measurement measurement, double place) {
    double offset = pattern.meanLog(slot) + pattern.tilt(slot, place);
    // A few stray events in a closed slot are many times its rate, but say nothing of open slots.
    boolean closed = pattern.isClosed(slot);
    double[] logLikelihoods =
        population.values(
            p -> closed ? p.predict(measurement, offset) : p.update(measurement, offset));
    ParticleWeights posterior = population.weights().times(logLikelihoods, 1);
    if (!closed) {
      batches += measurement.isEventful() ? 1 : 0;
      population = adapt(logLikelihoods, posterior, measurement.isEventful());
    }
    return posterior.logTotal();
  }

  /** The posterior mean of the log level in a slot, if the level were to stay as it is. */
  double meanLog(long inSlot) {
    return pattern.meanLog(inSlot) + population.mean(KalmanParticle::level);
  }

  /** Around the pattern and the random walk. The fast component partly averages out in a batch. */
  double transientVariance() {
    return pattern.logVariance(slot)
        + median(d -> d.variance(DAY_SD) + d.variance(SLOW_SD) + d.variance(FAST_SD) / 2);
  }

  /** Without the jumps. */
  double walkVariancePerSecond() {
    return tempo() * median(Dynamics::walkVariancePerSecond);
  }

  /** A mean would be dominated by the few exploratory particles with extreme dynamics. */
  private double median(ToDoubleFunction<Dynamics> value) {
    int[] sample = population.weights().resample(MEDIAN_SAMPLE_SIZE, 0.5);
    double[] values = new double[sample.length];
    Arrays.setAll(values, i -> value.applyAsDouble(population.get(sample[i]).dynamics));
    Arrays.sort(values);
    return values[values.length / 2];
  }

  /** Slows the drift of a sparse stream, whose level could otherwise go anywhere between events. */
  double tempo() {
    return Math.min(1, (double) (batches + 1) * SPARSE_SECONDS_PER_BATCH / (time - begun + 1));
  }
}
