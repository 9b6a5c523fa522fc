package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.JUMPS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.PERMANENT_SHARE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.WALK_SD_PER_ROOT_DAY;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Estimates the dynamics that have held over weeks, by recursive maximum likelihood (Ljung and
 * Söderström, 1983). It is deterministic and never resamples.
 *
 * <p>The particles are in three groups. The regimes are the estimate with normal, low and high
 * volatility, between which the level switches as a Markov chain. The probes, two for each
 * hyperparameter and without weight, give the score by central differences. The fixed alternatives,
 * from no drift to a very fast one, compete with the estimate by a tempered likelihood, and it
 * restarts from one that clearly beats it.
 */
final class RecursiveMle extends DriftFilter {
  private static final List<Hyperparameter> ESTIMATED =
      List.of(WALK_SD_PER_ROOT_DAY, DAY_SD, SLOW_SD, SLOW_TIMESCALE, FAST_SD, FAST_TIMESCALE);

  /** The factor on the slow and fast deviations in each regime. The first is the estimate's own. */
  private static final double[] VOLATILITIES = {1, 0.55, 1.8};

  private static final ParticleWeights REGIME_PRIOR = ParticleWeights.of(2, 1, 1);
  private static final double REGIME_SWITCH_PROBABILITY = 0.01;

  private static final int FIRST_PROBE = VOLATILITIES.length;
  private static final int FIRST_ALTERNATIVE = FIRST_PROBE + 2 * ESTIMATED.size();
  private static final double PROBE_LOG_STEP = 0.3;
  private static final double MIN_INFORMATION = 3;
  private static final double MAX_LOG_STEP = 0.05;
  private static final int UPDATES_PER_STEP = 12;

  /** The time constant with which evidence is discounted. */
  private static final double MEMORY_BATCHES = 3000;

  private static final double TEMPERING_EXPONENT = 0.3;
  private static final double MIN_WEIGHT = 1e-6;
  private static final double RESTART_ODDS = 100;

  private static final Dynamics CONSTANT =
      new Dynamics(h -> 0)
          .with(SLOW_TIMESCALE, 7200)
          .with(FAST_TIMESCALE, 500)
          .with(PERMANENT_SHARE, 1);
  private static final Dynamics START = drifting(0.1, 0.05, 0.02);

  /** The alternatives other than {@link #CONSTANT}. */
  private static final List<Dynamics> DRIFTING =
      Stream.of(0.02, 0.06, 0.18, 0.54)
          .flatMap(
              sd ->
                  Stream.of(
                      drifting(sd, 0, 0.2 * sd),
                      drifting(sd, 1.5 * sd, 0.2 * sd),
                      drifting(0.3 * sd, 0, 2 * sd)))
          .toList();

  // By the name of the hyperparameter: the Fisher information of its log, and the change of that
  // log which the next step will make.
  @Stored private Map<String, Double> information = new LinkedHashMap<>();
  @Stored private Map<String, Double> pending = new LinkedHashMap<>();
  @Stored private long updates;

  // The layout of the particles, by which a checkpoint from other constants is recognised.
  @Stored private int regimes = FIRST_PROBE;
  @Stored private List<String> probed = estimatedNames();

  /** For {@link #restore} to fill. */
  RecursiveMle() {}

  /** Starts from a normal prior, with mean 0, for the log level less the pattern. */
  RecursiveMle(WeeklyPattern pattern, double time, long slot, double variance) {
    this.pattern = pattern;
    begin(prior(START, dynamics -> new KalmanParticle(dynamics, 0, variance)), time, slot);
  }

  /** Under another layout the estimate and its level are kept, and the weights start again. */
  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    if (regimes != FIRST_PROBE || !probed.equals(estimatedNames())) {
      KalmanParticle estimate = population.get(0);
      population = prior(estimate.dynamics, dynamics -> new KalmanParticle(estimate, dynamics));
      regimes = FIRST_PROBE;
      probed = estimatedNames();
    }
  }

  private static List<String> estimatedNames() {
    return ESTIMATED.stream().map(Hyperparameter::name).toList();
  }

  /** A third of the weight each is on the estimate, on no drift, and on the other alternatives. */
  private static Population<KalmanParticle> prior(
      Dynamics estimate, Function<Dynamics, KalmanParticle> particle) {
    List<Dynamics> all = variants(estimate);
    all.add(CONSTANT);
    all.addAll(DRIFTING);
    double[] weights = Arrays.copyOf(REGIME_PRIOR.shares(), all.size());
    weights[FIRST_ALTERNATIVE] = 1;
    Arrays.fill(weights, FIRST_ALTERNATIVE + 1, weights.length, 1.0 / DRIFTING.size());
    return new Population<>(all.stream().map(particle).toList(), ParticleWeights.of(weights));
  }

  /** The regimes and the probes. */
  private static List<Dynamics> variants(Dynamics estimate) {
    List<Dynamics> variants = new ArrayList<>();
    for (double volatility : VOLATILITIES) {
      variants.add(estimate.times(SLOW_SD, volatility).times(FAST_SD, volatility));
    }
    for (Hyperparameter h : ESTIMATED) {
      variants.add(estimate.times(h, Math.exp(PROBE_LOG_STEP)));
      variants.add(estimate.times(h, Math.exp(-PROBE_LOG_STEP)));
    }
    return variants;
  }

  @Override
  Population<KalmanParticle> adapt(
      double[] logLikelihoods, ParticleWeights posterior, boolean eventful) {
    for (int j = 0; j < ESTIMATED.size(); j++) {
      int probe = FIRST_PROBE + 2 * j;
      double score = (logLikelihoods[probe] - logLikelihoods[probe + 1]) / (2 * PROBE_LOG_STEP);
      if (Double.isFinite(score)) {
        String name = ESTIMATED.get(j).name();
        // The mean square of the scores estimates the Fisher information.
        double decay = information.getOrDefault(name, 0.0) / MEMORY_BATCHES;
        double total = information.merge(name, score * score - decay, Double::sum);
        double step = score / (MIN_INFORMATION + total);
        pending.merge(name, Math.max(-MAX_LOG_STEP, Math.min(MAX_LOG_STEP, step)), Double::sum);
      }
    }
    ParticleWeights weights = reweight(population.weights(), logLikelihoods);
    return ++updates % UPDATES_PER_STEP == 0
        ? step(weights)
        : new Population<>(population.particles(), weights);
  }

  private static ParticleWeights reweight(ParticleWeights before, double[] logLikelihoods) {
    ParticleWeights prior = regimeWeights(before);
    ParticleWeights posterior = prior.times(logLikelihoods, 1);
    double[] logs = new double[logLikelihoods.length];
    for (int i = 0; i < FIRST_PROBE; i++) {
      double share =
          (1 - REGIME_SWITCH_PROBABILITY) * posterior.share(i)
              + REGIME_SWITCH_PROBABILITY * REGIME_PRIOR.share(i);
      logs[i] = discounted(Math.exp(prior.logTotal()), posterior.logTotal()) + Math.log(share);
    }
    Arrays.fill(logs, FIRST_PROBE, FIRST_ALTERNATIVE, Double.NEGATIVE_INFINITY);
    for (int i = FIRST_ALTERNATIVE; i < logs.length; i++) {
      logs[i] = discounted(before.share(i), logLikelihoods[i]);
    }
    return ParticleWeights.ofLogs(logs);
  }

  private static double discounted(double weight, double logLikelihood) {
    return (1 - 1 / MEMORY_BATCHES) * Math.log(Math.max(MIN_WEIGHT, weight))
        + TEMPERING_EXPONENT * logLikelihood;
  }

  /** Their total is the weight of the estimate. */
  private static ParticleWeights regimeWeights(ParticleWeights all) {
    double[] shares = new double[FIRST_PROBE];
    Arrays.setAll(shares, i -> all.share(i) + Double.MIN_NORMAL);
    return ParticleWeights.of(shares);
  }

  /** Moves the estimate, or restarts it from a better alternative. */
  private Population<KalmanParticle> step(ParticleWeights weights) {
    int best = weights.heaviest();
    boolean restart =
        weights.share(best) > RESTART_ODDS * Math.exp(regimeWeights(weights).logTotal())
            && !population.get(best).dynamics.isConstant;
    Dynamics estimate = population.get(restart ? best : 0).dynamics;
    for (Hyperparameter h : ESTIMATED) {
      double value = estimate.get(h) * Math.exp(restart ? 0 : pending.getOrDefault(h.name(), 0.0));
      estimate = estimate.with(h, Math.max(h.low / 2, Math.min(h.high, value)));
    }
    pending.clear();
    List<KalmanParticle> particles = new ArrayList<>(population.particles());
    List<Dynamics> variants = variants(estimate);
    for (int i = 0; i < FIRST_ALTERNATIVE; i++) {
      particles.set(i, new KalmanParticle(population.get(restart ? best : i), variants.get(i)));
    }
    double[] restarted = weights.shares().clone();
    for (int i = 0; i < FIRST_PROBE; i++) {
      restarted[i] = REGIME_PRIOR.share(i) * weights.share(best);
    }
    return new Population<>(particles, restart ? ParticleWeights.of(restarted) : weights);
  }

  /** With a jump about every three weeks. */
  private static Dynamics drifting(double slowSd, double fastSd, double walkSdPerRootDay) {
    return CONSTANT
        .with(WALK_SD_PER_ROOT_DAY, walkSdPerRootDay)
        .with(DAY_SD, 0.8 * slowSd)
        .with(SLOW_SD, slowSd)
        .with(FAST_SD, fastSd)
        .with(JUMPS_PER_DAY, 0.05)
        .with(PERMANENT_SHARE, 0.1);
  }
}
