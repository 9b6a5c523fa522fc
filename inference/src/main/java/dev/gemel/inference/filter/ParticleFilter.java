package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.internal.smc.SmcStep;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The bootstrap filter (Gordon, Salmond and Smith, 1993). It resamples systematically when the
 * effective sample size is below half the particles. Its estimate of the likelihood is unbiased.
 * Immutable.
 */
public final class ParticleFilter<S, Y> {
  private final StateSpaceModel<S, Y> model;
  private final Population<S> population;

  /** Starts from so many draws of the model's initial state. */
  public ParticleFilter(StateSpaceModel<S, Y> model, int size, RandomStream random) {
    this(model, Stream.generate(() -> model.initial(random)).limit(size).toList());
  }

  /** Starts from these states, equally weighted. */
  public ParticleFilter(StateSpaceModel<S, Y> model, List<S> states) {
    this(model, new Population<>(List.copyOf(states)));
    if (states.isEmpty()) {
      throw new IllegalArgumentException("a filter needs at least one particle");
    }
  }

  private ParticleFilter(StateSpaceModel<S, Y> model, Population<S> population) {
    this.model = model;
    this.population = population;
  }

  /** The filter one step on. An observation that no particle allows is counted and skipped. */
  public ParticleFilter<S, Y> observe(Y observation, RandomStream random) {
    boolean degenerate = population.weights().effectiveSize() < population.size() / 2.0;
    SmcStep<S> step =
        new SmcStep<>() {
          @Override
          public boolean resamples(Population<S> states, double exponent) {
            return degenerate && exponent == 0;
          }

          @Override
          public Population<S> propagate(Population<S> states) {
            UnaryOperator<S> transition = model.transition(observation, random);
            return states.with(states.particles().stream().map(transition).toList());
          }

          @Override
          public double[] logPotentials(Population<S> states) {
            return states.values(state -> model.logLikelihood(state, observation));
          }

          @Override
          public Population<S> reweight(Population<S> states, double[] logs, double increment) {
            // After resampling every weight can be taken as 1, which saves its logarithm.
            return degenerate
                ? states.reweighted(ParticleWeights.ofLogs(logs), Math.log(states.size()))
                : SmcStep.super.reweight(states, logs, increment);
          }
        };
    return new ParticleFilter<>(model, step.run(population, random));
  }

  /** The filter after each of these in turn. */
  public ParticleFilter<S, Y> observeAll(List<Y> observations, RandomStream random) {
    ParticleFilter<S, Y> filter = this;
    for (Y observation : observations) {
      filter = filter.observe(observation, random);
    }
    return filter;
  }

  /** The log marginal likelihood of the observations so far, without the refused ones. */
  public double logLikelihood() {
    return population.logEvidence();
  }

  /** How many observations were impossible under every particle. */
  public int refused() {
    return population.refused();
  }

  public double mean(ToDoubleFunction<S> function) {
    return population.mean(function);
  }

  public S draw(RandomStream random) {
    return population.get(population.pick(random));
  }
}
