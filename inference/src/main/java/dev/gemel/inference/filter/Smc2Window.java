package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.internal.smc.SmcStep;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * SMC² (Chopin, Jacob and Papaspiliopoulos, 2013) over one window: each particle is a vector of
 * parameters with a bootstrap filter of its own. An observation that would leave too small an
 * effective sample size is tempered (Duan and Fulop, 2015). After each resampling they take
 * particle-marginal moves, which run a new filter over the window.
 */
final class Smc2Window<S, Y> implements SmcStep<Smc2Window.Particle<S, Y>> {
  private static final double MIN_EFFECTIVE_SHARE = 0.35;
  private static final int MAX_STAGES = 6;
  private static final int MAX_SWEEPS = 3;
  private static final double MIN_DISTINCT_SHARE = 0.4;

  /** The share of proposals drawn from the initial distribution, as a defensive mixture. */
  private static final double DEFENSIVE_SHARE = 0.15;

  /** {@code earlier} is the log likelihood of the window without its {@code last} observation. */
  @SuppressWarnings("ArrayRecordComponent")
  record Particle<S, Y>(
      double[] parameters, ParticleFilter<S, Y> filter, double earlier, double last) {
    Particle<S, Y> observe(Y observation, boolean counts, RandomStream random) {
      double before = earlier + last;
      if (before == Double.NEGATIVE_INFINITY) {
        return new Particle<>(parameters, filter, before, before);
      }
      ParticleFilter<S, Y> next = filter.observe(observation, random);
      double gained =
          next.refused() > filter.refused()
              ? Double.NEGATIVE_INFINITY
              : next.logLikelihood() - filter.logLikelihood();
      return new Particle<>(parameters, next, before, counts ? gained : 0);
    }
  }

  private final Function<double[], StateSpaceModel<S, Y>> family;
  private final Memory memory;
  private final Gaussian start;
  private final Function<double[], List<S>> startStates;
  private final Smc2.Size size;
  private final RandomStream random;
  private final LikelihoodProjection projection;
  private final List<Y> window = new ArrayList<>();

  /** The indexes in the window of observations that no particle allowed. */
  private final BitSet refused = new BitSet();

  private Population<Particle<S, Y>> population;

  Smc2Window(
      Function<double[], StateSpaceModel<S, Y>> family,
      Joint<S> past,
      Smc2.Size size,
      RandomStream random) {
    this.family = family;
    this.size = size;
    this.random = random;
    memory = past.memory();
    start = memory.initialDistribution();
    startStates = past.states();
    projection = new LikelihoodProjection(start);
    double[][] points = momentMatched();
    population = new Population<>(forEach((i, own) -> begin(points[i], own)));
  }

  int observations() {
    return window.size();
  }

  /** Returns false if no particle allows the observation, which then only moves time on. */
  boolean observe(Y observation) {
    Population<Particle<S, Y>> before = population;
    window.add(observation);
    population = before.with(forEach((i, own) -> before.get(i).observe(observation, true, own)));
    ParticleWeights after = before.weights().times(logPotentials(population), 1);
    if (after.impossible()) {
      refused.set(window.size() - 1);
      population = before.with(forEach((i, own) -> before.get(i).observe(observation, false, own)));
      return false;
    }
    projection.record(points(before), before.weights(), after);
    population = run(population, random);
    return true;
  }

  /** The posterior so far, with this many sampled states. It leaves the random stream untouched. */
  Joint<S> joint(int states) {
    RandomStream own = random.copy();
    return new Joint<>(
        memory.updated(
            projection.of(points(population), population.weights(), distinctEffectiveSize())),
        Arrays.stream(population.weights().resample(states, own.uniform()))
            .mapToObj(population::get)
            .map(particle -> new Joint.Sample<>(particle.parameters, particle.filter.draw(own)))
            .toList());
  }

  double distinctEffectiveSize() {
    return distinctEffectiveSize(population);
  }

  /** The effective sample size, with duplicate particles counted as one. */
  private double distinctEffectiveSize(Population<Particle<S, Y>> particles) {
    Map<List<Double>, Double> shares = new LinkedHashMap<>();
    for (int i = 0; i < particles.size(); i++) {
      List<Double> point = Arrays.stream(particles.get(i).parameters).boxed().toList();
      shares.merge(point, particles.weights().share(i), Double::sum);
    }
    return 1 / shares.values().stream().mapToDouble(share -> share * share).sum();
  }

  /** Points whose mean and covariance are exactly those of the initial distribution. */
  private double[][] momentMatched() {
    double[][] points = new double[size.parameters()][];
    Arrays.setAll(points, i -> start.sample(random));
    if (points.length <= 2 * points[0].length) {
      return points;
    }
    Gaussian drawn = Gaussian.fit(points, 1);
    Arrays.setAll(points, i -> start.fromStandard(drawn.toStandard(points[i])));
    return points;
  }

  private Particle<S, Y> begin(double[] parameters, RandomStream own) {
    StateSpaceModel<S, Y> model = family.apply(parameters);
    List<S> near = startStates.apply(parameters);
    List<S> states = new ArrayList<>();
    for (int i = 0; i < size.states(); i++) {
      states.add(near.isEmpty() ? model.initial(own) : near.get(own.below(near.size())));
    }
    return new Particle<>(parameters, new ParticleFilter<>(model, states), 0, 0);
  }

  @Override
  public double[] logPotentials(Population<Particle<S, Y>> particles) {
    return particles.values(Particle::last);
  }

  @Override
  public boolean resamples(Population<Particle<S, Y>> particles, double exponent) {
    return particles.weights().effectiveSize() < MIN_EFFECTIVE_SHARE * particles.size();
  }

  /** The largest increment that leaves half the effective sample size that triggers resampling. */
  @Override
  public double increment(
      Population<Particle<S, Y>> particles, double[] logs, double remaining, int stage) {
    ParticleWeights weights = particles.weights();
    double target = Math.min(MIN_EFFECTIVE_SHARE * particles.size(), weights.effectiveSize()) / 2;
    double step = remaining;
    while (stage < MAX_STAGES - 1
        && step > remaining / 256
        && weights.times(logs, step).effectiveSize() < target) {
      step *= 0.8;
    }
    return step;
  }

  /** The proposal is the particles' normal approximation, widened most when few are distinct. */
  @Override
  public Population<Particle<S, Y>> move(
      Population<Particle<S, Y>> weighted, int[] parents, double exponent) {
    MeanCovariance moments = MeanCovariance.ofPoints(points(weighted), weighted.weights()::share);
    double widening = Math.pow(distinctEffectiveSize(weighted), -1.5);
    RealMatrix floor = MeanCovariance.of(start).covariance().scalarMultiply(widening);
    RealMatrix covariance = moments.covariance().scalarMultiply(1.2).add(floor);
    Gaussian fit = new MeanCovariance(moments.mean(), covariance).normal();
    Population<Particle<S, Y>> moved = weighted.select(parents);
    int sweeps = 0;
    do {
      Population<Particle<S, Y>> before = moved;
      moved = before.with(forEach((i, own) -> metropolis(before.get(i), fit, exponent, own)));
    } while (++sweeps < MAX_SWEEPS
        && distinctEffectiveSize(moved) < MIN_DISTINCT_SHARE * moved.size());
    return moved;
  }

  /** An independence Metropolis-Hastings step. */
  private Particle<S, Y> metropolis(
      Particle<S, Y> from, Gaussian fit, double exponent, RandomStream own) {
    Particle<S, Y> to = begin((own.uniform() < DEFENSIVE_SHARE ? start : fit).sample(own), own);
    for (int i = 0; i < window.size(); i++) {
      to = to.observe(window.get(i), !refused.get(i), own);
    }
    return logWeight(to, fit, exponent) - logWeight(from, fit, exponent) > -own.exponential()
        ? to
        : from;
  }

  private double logWeight(Particle<S, Y> particle, Gaussian fit, double exponent) {
    double atStart = start.logDensity(particle.parameters);
    double proposal =
        Weights.ofLogs(
                Math.log(DEFENSIVE_SHARE) + atStart,
                Math.log1p(-DEFENSIVE_SHARE) + fit.logDensity(particle.parameters))
            .logTotal();
    return atStart + particle.earlier + exponent * particle.last - proposal;
  }

  private List<double[]> points(Population<Particle<S, Y>> particles) {
    return particles.particles().stream().map(Particle::parameters).toList();
  }

  /** Each particle has a stream of its own, so the result does not depend on the threads. */
  private List<Particle<S, Y>> forEach(BiFunction<Integer, RandomStream, Particle<S, Y>> work) {
    long seed = random.source().nextLong();
    return IntStream.range(0, size.parameters())
        .parallel()
        .mapToObj(i -> work.apply(i, RandomStream.of(seed, i)))
        .toList();
  }
}
