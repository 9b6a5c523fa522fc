package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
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
 * parameters with a bootstrap filter of its own. An observation that would leave too few of them is
 * tempered in (Duan and Fulop, 2015). After each resampling they take particle-marginal moves,
 * which run a new filter over the window.
 */
final class Smc2Population<S, Y> {
  private static final double MIN_EFFECTIVE = 0.35;
  private static final int MAX_STAGES = 6;
  private static final int MAX_SWEEPS = 3;
  private static final double ENOUGH_MOVED = 0.4;

  /**
   * The share of proposals that come from the start of the window, in case the cloud is too narrow.
   */
  private static final double FROM_START = 0.15;

  /** {@code earlier} is the log likelihood of the window but for its {@code last} observation. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Particle<S, Y>(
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
  private final LikelihoodProjection lessons;
  private final List<Y> window = new ArrayList<>();

  /** The places in the window of observations that no particle allowed. */
  private final BitSet refused = new BitSet();

  private List<Particle<S, Y>> particles;
  private Weights weights;

  Smc2Population(
      Function<double[], StateSpaceModel<S, Y>> family,
      Joint<S> past,
      Smc2.Size size,
      RandomStream random) {
    this.family = family;
    this.size = size;
    this.random = random;
    memory = past.memory();
    start = memory.cloud();
    startStates = past.states();
    lessons = new LikelihoodProjection(start);
    double[][] points = balanced();
    particles = forEach((i, own) -> begin(points[i], own));
    weights = Weights.equal(points.length);
  }

  int observations() {
    return window.size();
  }

  /** Returns false if no particle allows the observation, which then only moves time on. */
  boolean observe(Y observation) {
    List<Particle<S, Y>> before = particles;
    window.add(observation);
    particles = forEach((i, own) -> before.get(i).observe(observation, true, own));
    Weights after = weights.times(lasts(), 1);
    if (after.impossible()) {
      refused.set(window.size() - 1);
      particles = forEach((i, own) -> before.get(i).observe(observation, false, own));
      return false;
    }
    lessons.note(points(), weights, after);
    double power = 0;
    for (int stage = 1; ; stage++) {
      double step = stage == MAX_STAGES ? 1 - power : bearable(1 - power);
      weights = weights.times(lasts(), step);
      power = step == 1 - power ? 1 : power + step;
      if (power < 1 || weights.effectiveSize() < MIN_EFFECTIVE * particles.size()) {
        rejuvenate(power);
      }
      if (power == 1) {
        return true;
      }
    }
  }

  /** All that is known after the window so far, with so many states. It changes nothing here. */
  Joint<S> joint(int states) {
    RandomStream own = random.copy();
    return new Joint<>(
        memory.taught(lessons.of(points(), weights, worth())),
        Arrays.stream(weights.resample(states, own))
            .mapToObj(particles::get)
            .map(particle -> new Joint.Sample<>(particle.parameters, particle.filter.draw(own)))
            .toList());
  }

  /** The effective number of particles, with copies counted as one. */
  double worth() {
    Map<List<Double>, Double> shares = new LinkedHashMap<>();
    for (int i = 0; i < particles.size(); i++) {
      shares.merge(
          Arrays.stream(particles.get(i).parameters).boxed().toList(),
          weights.share(i),
          Double::sum);
    }
    return 1 / shares.values().stream().mapToDouble(share -> share * share).sum();
  }

  /** Points whose mean and covariance are exactly those of the start. */
  private double[][] balanced() {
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

  /**
   * The largest power, up to {@code most}, that leaves enough particles or at least half of those
   * there are.
   */
  private double bearable(double most) {
    double[] lasts = lasts();
    double least = Math.min(MIN_EFFECTIVE * particles.size(), weights.effectiveSize()) / 2;
    double step = most;
    while (step > most / 256 && weights.times(lasts, step).effectiveSize() < least) {
      step *= 0.8;
    }
    return step;
  }

  private void rejuvenate(double power) {
    MeanCovariance cloud =
        MeanCovariance.ofMixture(points().stream().map(MeanCovariance::at).toList(), weights);
    RealMatrix wider =
        cloud
            .covariance()
            .scalarMultiply(1.2)
            .add(MeanCovariance.of(start).covariance().scalarMultiply(Math.pow(worth(), -1.5)));
    Gaussian fit = new MeanCovariance(cloud.mean(), wider).normal();
    particles =
        Arrays.stream(weights.resample(particles.size(), random)).mapToObj(particles::get).toList();
    weights = Weights.equal(particles.size());
    for (int sweep = 0;
        sweep < MAX_SWEEPS && (sweep == 0 || worth() < ENOUGH_MOVED * particles.size());
        sweep++) {
      List<Particle<S, Y>> before = particles;
      particles = forEach((i, own) -> move(before.get(i), fit, power, own));
    }
  }

  /** A Metropolis-Hastings step whose proposal does not depend on the particle. */
  private Particle<S, Y> move(Particle<S, Y> from, Gaussian fit, double power, RandomStream own) {
    Particle<S, Y> to = begin((own.uniform() < FROM_START ? start : fit).sample(own), own);
    for (int i = 0; i < window.size(); i++) {
      to = to.observe(window.get(i), !refused.get(i), own);
    }
    return importance(to, fit, power) - importance(from, fit, power) > -own.exponential()
        ? to
        : from;
  }

  private double importance(Particle<S, Y> particle, Gaussian fit, double power) {
    double atStart = start.logDensity(particle.parameters);
    double proposal =
        Weights.ofLogs(
                Math.log(FROM_START) + atStart,
                Math.log1p(-FROM_START) + fit.logDensity(particle.parameters))
            .logTotal();
    return atStart + particle.earlier + power * particle.last - proposal;
  }

  private List<double[]> points() {
    return particles.stream().map(Particle::parameters).toList();
  }

  private double[] lasts() {
    return particles.stream().mapToDouble(Particle::last).toArray();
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
