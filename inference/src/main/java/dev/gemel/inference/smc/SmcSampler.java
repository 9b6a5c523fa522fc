package dev.gemel.inference.smc;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * A posterior over fixed parameters as weighted particles (Del Moral, Doucet and Jasra, 2006).
 * Immutable: {@link #advance} returns the next posterior.
 *
 * <p>Particles are only reweighted while half of them stay effective. A larger change is tempered
 * in steps that each spend that half, followed by systematic resampling and move steps.
 */
public final class SmcSampler {
  private static final int MAX_STAGES = 300;

  private final Prior prior;
  private final LogDensity likelihood;
  private final double[][] points;
  private final double[] logLikelihoods;
  private final Weights weights;
  private final double logEvidence;
  private final int refused;
  private final long seed;

  private SmcSampler(
      Prior prior,
      LogDensity likelihood,
      double[][] points,
      double[] logLikelihoods,
      Weights weights,
      double logEvidence,
      int refused,
      long seed) {
    this.prior = prior;
    this.likelihood = likelihood;
    this.points = points;
    this.logLikelihoods = logLikelihoods;
    this.weights = weights;
    this.logEvidence = logEvidence;
    this.refused = refused;
    this.seed = seed;
  }

  /** The posterior before any data. */
  public static SmcSampler fromPrior(Prior prior, int particles, long seed) {
    if (particles < 2) {
      throw new IllegalArgumentException("a sampler needs 2 particles or more, not " + particles);
    }
    RandomStream random = RandomStream.of(seed, 0);
    double[][] points = new double[particles][];
    Arrays.setAll(points, i -> prior.sample(random));
    return new SmcSampler(
        prior, point -> 0, points, new double[particles], Weights.equal(particles), 0, 0, seed);
  }

  /**
   * The posterior under a new likelihood of <em>all</em> the data. If that is impossible under
   * every particle, the posterior stays as it is and {@link #refused} grows by one.
   */
  public SmcSampler advance(LogDensity next) {
    Bridge bridge = new Bridge(prior, likelihood, next, points, logLikelihoods);
    if (weights.times(bridge.logRatios(), 1).impossible()) {
      return new SmcSampler(
          prior, likelihood, points, logLikelihoods, weights, logEvidence, refused + 1, seed);
    }
    RandomStream random = RandomStream.of(seed, 1);
    double enough = 0.5 * points.length;
    Weights current = weights;
    double evidence = logEvidence;
    double t = 0;
    for (int stage = 0; t < 1; stage++) {
      double[] ratios = bridge.logRatios();
      double step = stage < MAX_STAGES ? largestStep(current, ratios, 1 - t, enough) : 1 - t;
      t = step == 1 - t ? 1 : t + step;
      current = current.times(ratios, step);
      evidence += current.logTotal();
      if (t < 1 || current.effectiveSize() < enough) {
        bridge.select(current.resample(points.length, random));
        bridge.move(t, random);
        current = Weights.equal(points.length);
      }
    }
    return new SmcSampler(
        prior,
        next,
        bridge.points,
        bridge.logTo,
        current,
        evidence,
        refused,
        RandomStream.derive(seed, 2));
  }

  /** A step that falls a little short of {@code enough} is still taken whole, to save a stage. */
  private static double largestStep(Weights weights, double[] ratios, double rest, double enough) {
    if (weights.times(ratios, rest).effectiveSize() >= 0.6 * enough) {
      return rest;
    }
    double low = Math.log(rest) - 40;
    double high = Math.log(rest);
    for (int i = 0; i < 12; i++) {
      double middle = (low + high) / 2;
      if (weights.times(ratios, Math.exp(middle)).effectiveSize() >= 0.98 * enough) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Math.exp(low);
  }

  /** The log marginal likelihood of the data. */
  public double logEvidence() {
    return logEvidence;
  }

  /** How many likelihoods were impossible under every particle, and so were passed over. */
  public int refused() {
    return refused;
  }

  public Weights weights() {
    return weights;
  }

  public double[] particle(int index) {
    return points[index].clone();
  }

  /** The posterior mean of a function of the parameters. */
  public double mean(ToDoubleFunction<double[]> function) {
    return weights.mean(i -> function.applyAsDouble(particle(i)));
  }

  /** The particle of highest posterior density. */
  public double[] mode() {
    double[] logDensities = new double[points.length];
    Arrays.setAll(logDensities, i -> prior.at(points[i]) + logLikelihoods[i]);
    return particle(Weights.ofLogs(logDensities).heaviest());
  }

  /** The particles. The prior and the likelihood are the caller's to keep. */
  @Internal
  public Saved save() {
    return new Saved()
        .put("points", Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray())
        .put("log_likelihoods", logLikelihoods)
        .put("weights", weights.save())
        .put("log_evidence", logEvidence)
        .put("refused", refused)
        .put("seed", seed);
  }

  /** A saved posterior, which was for this prior and likelihood. */
  @Internal
  public static SmcSampler restore(Saved saved, Prior prior, LogDensity likelihood) {
    double[] logLikelihoods = saved.numbers("log_likelihoods");
    double[] all = saved.numbers("points");
    int dimension = all.length / logLikelihoods.length;
    double[][] points = new double[logLikelihoods.length][];
    Arrays.setAll(points, i -> Arrays.copyOfRange(all, i * dimension, (i + 1) * dimension));
    return new SmcSampler(
        prior,
        likelihood,
        points,
        logLikelihoods,
        Weights.restore(saved.part("weights")),
        saved.number("log_evidence"),
        saved.integer("refused"),
        saved.whole("seed"));
  }
}
