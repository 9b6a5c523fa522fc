package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The posterior of a level around one pattern. Its particles are hypotheses of the dynamics, each
 * with a filter of the components. They are reweighted by each measurement, and drawn anew from
 * time to time given the whole history (iterated batch importance sampling; Chopin, 2002). Times
 * are seconds on the wall clock.
 */
final class LevelFilter extends Stateful<LevelFilter> {
  private static final int PARTICLES = 12;
  private static final GaussianSumFilter.Accuracy FINE = new GaussianSumFilter.Accuracy(4, 1e-3);

  /** The likelihood that the sampler targets comes from a filter with fewer terms. */
  private static final GaussianSumFilter.Accuracy COARSE = new GaussianSumFilter.Accuracy(2, 0.05);

  /** The sampler's steps between two draws. */
  private static final int SPACING = 12;

  /**
   * A move replaces so many particles for each bin of the history, and at least a third of them.
   */
  private static final double DRAWS_TIMES_BINS = 600;

  /**
   * That share grows with age. Reweighting favours what suits the next measurement, while only the
   * whole history tells the slow components apart.
   */
  private static final double AGE_TO_REPLACE_ALL = 180 * TimeStep.SECONDS_A_DAY;

  /**
   * Two posterior draws differ in log likelihood by about the root of the 15 hyperparameters. A
   * chain that gains four times that began far outside, so the particles were no posterior.
   */
  private static final double MAX_GAIN = 15;

  WeeklyPattern pattern = WeeklyPattern.NONE;
  @Stored Weights weights = Weights.equal(1);
  @Stored double time;
  List<GaussianSumFilter> particles = List.of();

  /** For {@link #restore} to fill. */
  LevelFilter() {}

  /** The prior, without a pattern. */
  LevelFilter(LevelPrior prior, RandomStream random) {
    time = prior.time();
    populate(
        Stream.generate(() -> Dynamics.fromPrior(random)).limit(2 * PARTICLES).toList(),
        dynamics -> prior.filter(dynamics, pattern));
  }

  /**
   * The posterior given a history. The particles are resampled, and some are replaced by the draws
   * of a chain that begins at one of them.
   *
   * @param all whether the particles are no posterior yet, so that none may stay
   */
  LevelFilter refitted(
      WeeklyPattern around,
      LevelPrior prior,
      LevelHistory history,
      boolean all,
      RandomStream random) {
    List<LevelHistory.Bin> bins = history.bins(around, prior.time(), time);
    LevelFilter next = new LevelFilter();
    next.pattern = around;
    next.time = time;
    double last = bins.isEmpty() ? prior.time() : bins.get(bins.size() - 1).step().time;
    TimeStep toNow = next.step(last, time, 0);
    LevelPrior informed = prior.with(response());
    double share = Math.max(1 / 3.0, (time - prior.time()) / AGE_TO_REPLACE_ALL);
    int moved =
        all
            ? PARTICLES
            : (int)
                Math.min(PARTICLES, Math.max(share * PARTICLES, DRAWS_TIMES_BINS / bins.size()));
    List<Dynamics> draws = new ArrayList<>();
    for (int i = moved; i < PARTICLES; i++) {
      draws.add(particles.get(weights.pick(random)).model.dynamics);
    }
    DynamicsSampler sampler = sampler(prior, around, bins, random);
    Dynamics start = particles.get(weights.pick(random)).model.dynamics;
    Dynamics reached = start;
    if (!all) {
      draws.addAll(sampler.draws(start, moved, SPACING));
      reached = draws.get(draws.size() - 1);
    }
    if (all || sampler.logLikelihood(reached) - sampler.logLikelihood(start) > MAX_GAIN) {
      draws.clear();
      draws.addAll(
          sampler.draws(sampler.draws(reached, 1, 4 * SPACING).get(0), PARTICLES, SPACING));
    }
    next.populate(
        draws,
        dynamics -> {
          GaussianSumFilter filter = informed.filter(dynamics, around);
          run(filter, bins, FINE);
          filter.predict(toNow, 0);
          return filter;
        });

    return next;
  }

  static DynamicsSampler sampler(
      LevelPrior prior, WeeklyPattern around, List<LevelHistory.Bin> bins, RandomStream random) {
    return new DynamicsSampler(
        dynamics -> run(prior.filter(dynamics, around), bins, COARSE), random);
  }

  private static double run(
      GaussianSumFilter filter, List<LevelHistory.Bin> bins, GaussianSumFilter.Accuracy accuracy) {
    double logLikelihood = 0;
    for (LevelHistory.Bin bin : bins) {
      filter.predict(bin.step(), 0);
      logLikelihood += filter.update(bin.count(), 0, accuracy);
    }
    return logLikelihood;
  }

  /** Equal draws share a particle. */
  private void populate(List<Dynamics> draws, Function<Dynamics, GaussianSumFilter> filter) {
    Map<Dynamics, Long> counts =
        draws.stream()
            .collect(
                Collectors.groupingBy(each -> each, LinkedHashMap::new, Collectors.counting()));
    particles = counts.keySet().stream().map(filter).toList();
    weights = Weights.of(counts.values().stream().mapToDouble(count -> count).toArray());
  }

  /** Moves on to a measurement over {@code span} seconds around a time. */
  void predict(double to, double span, double pressure) {
    TimeStep step = step(time, to, span);
    particles.forEach(particle -> particle.predict(step, pressure));
    time = to;
  }

  TimeStep step(double from, double to, double span) {
    return new TimeStep(
        from,
        to,
        span,
        pattern,
        span > 2 * Slots.SECONDS ? 0 : pattern.logVariance(Slots.containing(to)));
  }

  /** Returns the log predictive likelihood. */
  double update(Measurement measurement) {
    double offset = pattern.logAt(time);
    // A few stray events in a closed slot are many times its rate, but say nothing of open slots.
    boolean closed = pattern.isClosed(Slots.containing(time));
    double[] logs = new double[particles.size()];
    for (int i = 0; i < logs.length; i++) {
      logs[i] =
          closed
              ? particles.get(i).logLikelihood(measurement, offset)
              : particles.get(i).update(measurement, offset, FINE);
    }
    Weights posterior = weights.times(logs, 1);
    weights = closed || posterior.impossible() ? weights : posterior;
    return posterior.logTotal();
  }

  /** The moments of the log level that the next measurement is of. */
  GaussianSumFilter.Normal predicted() {
    double offset = pattern.logAt(time);
    particles.forEach(each -> each.terms.forEach(term -> term.project(each.model, offset)));
    return moments(term -> term.levelMean, term -> term.levelVariance);
  }

  GaussianSumFilter.Normal response() {
    return moments(
        term -> term.mean[LevelModel.RESPONSE], term -> term.variance(LevelModel.RESPONSE));
  }

  /** The mean of the log level less its pattern, averaged over {@code span} seconds around now. */
  double deviation(double span) {
    TimeStep here = step(time, time, span);
    return weights.mean(
        i -> {
          // A model of its own, since a snapshot's threads share this filter.
          LevelModel model = new LevelModel(particles.get(i).model.dynamics).at(here, 0);
          return particles.get(i).mean(term -> model.level(term.mean));
        });
  }

  LevelModel likeliest() {
    return particles.get(weights.heaviest()).model;
  }

  private GaussianSumFilter.Normal moments(
      ToDoubleFunction<KalmanState> mean, ToDoubleFunction<KalmanState> variance) {
    double centre = weights.mean(i -> particles.get(i).mean(mean));
    ToDoubleFunction<KalmanState> spread =
        term -> {
          double apart = mean.applyAsDouble(term) - centre;
          return variance.applyAsDouble(term) + apart * apart;
        };
    return new GaussianSumFilter.Normal(centre, weights.mean(i -> particles.get(i).mean(spread)));
  }

  @Override
  public LevelFilter copy() {
    LevelFilter copy = super.copy();
    copy.particles = particles.stream().map(GaussianSumFilter::copy).toList();
    return copy;
  }

  @Override
  public Saved save() {
    return super.save()
        .putAll("particles", particles, GaussianSumFilter::save)
        .putIfAny("pattern", pattern.isFlat() ? null : pattern, WeeklyPattern::save);
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    pattern = saved.find("pattern").map(WeeklyPattern::restore).orElse(WeeklyPattern.NONE);
    particles = saved.parts("particles").stream().map(GaussianSumFilter::restore).toList();
  }
}
