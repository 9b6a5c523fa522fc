package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The bootstrap filter (Gordon, Salmond and Smith, 1993). It resamples systematically when under
 * half of its particles are effective. Its estimate of the likelihood is unbiased. Immutable.
 */
public final class ParticleFilter<S, Y> {
  private final StateSpaceModel<S, Y> model;
  private final List<S> particles;
  private final Weights weights;
  private final double logLikelihood;
  private final int refused;

  /** Starts from so many draws of the model's initial state. */
  public ParticleFilter(StateSpaceModel<S, Y> model, int size, RandomStream random) {
    this(model, Stream.generate(() -> model.initial(random)).limit(size).toList());
  }

  /** Starts from these states, equally weighted. */
  public ParticleFilter(StateSpaceModel<S, Y> model, List<S> states) {
    this(model, List.copyOf(states), Weights.equal(states.size()), 0, 0);
    if (states.isEmpty()) {
      throw new IllegalArgumentException("a filter needs at least one particle");
    }
  }

  private ParticleFilter(
      StateSpaceModel<S, Y> model,
      List<S> particles,
      Weights weights,
      double logLikelihood,
      int refused) {
    this.model = model;
    this.particles = particles;
    this.weights = weights;
    this.logLikelihood = logLikelihood;
    this.refused = refused;
  }

  /** The filter one step on. An observation that no particle allows is counted and skipped. */
  public ParticleFilter<S, Y> observe(Y observation, RandomStream random) {
    int size = particles.size();
    int[] parents = weights.effectiveSize() < size / 2.0 ? weights.resample(size, random) : null;
    UnaryOperator<S> transition = model.transition(observation, random);
    List<S> moved = new ArrayList<>(size);
    double[] logs = new double[size];
    for (int i = 0; i < size; i++) {
      moved.add(transition.apply(particles.get(parents == null ? i : parents[i])));
      logs[i] = model.logLikelihood(moved.get(i), observation);
    }
    Weights updated = parents == null ? weights.times(logs, 1) : Weights.ofLogs(logs);
    if (updated.impossible()) {
      return new ParticleFilter<>(
          model, moved, parents == null ? weights : updated, logLikelihood, refused + 1);
    }
    double gained = updated.logTotal() - (parents == null ? 0 : Math.log(size));
    return new ParticleFilter<>(model, moved, updated, logLikelihood + gained, refused);
  }

  /** The filter after each of these in turn. */
  public ParticleFilter<S, Y> observeAll(List<Y> observations, RandomStream random) {
    ParticleFilter<S, Y> filter = this;
    for (Y observation : observations) {
      filter = filter.observe(observation, random);
    }
    return filter;
  }

  /** The log marginal likelihood of the observations so far, but for those that it refused. */
  public double logLikelihood() {
    return logLikelihood;
  }

  /** How many observations were impossible under every particle. */
  public int refused() {
    return refused;
  }

  public double mean(ToDoubleFunction<S> function) {
    return weights.mean(i -> function.applyAsDouble(particles.get(i)));
  }

  public S draw(RandomStream random) {
    return particles.get(weights.pick(random));
  }
}
