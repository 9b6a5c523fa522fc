package dev.gemel.inference.smc;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;

/** The normalised weights of a set of particles. Immutable. */
public final class Weights {
  private final ParticleWeights delegate;

  Weights(ParticleWeights delegate) {
    this.delegate = delegate;
  }

  public static Weights equal(int size) {
    return new Weights(ParticleWeights.equal(size));
  }

  /** From weights that need not sum to 1, of which at least one is above 0. */
  public static Weights of(double... weights) {
    return new Weights(ParticleWeights.of(weights));
  }

  /** From the logs of unnormalised weights. NaN counts as no weight. */
  public static Weights ofLogs(double... logs) {
    return new Weights(ParticleWeights.ofLogs(logs));
  }

  /** Each weight times {@code exp(power * logLikelihood)}, normalised again. */
  public Weights times(double[] logLikelihoods, double power) {
    return new Weights(delegate.times(logLikelihoods, power));
  }

  /** Fixed-share mixing: each particle receives its rate of the total weight, so none dies out. */
  public Weights shared(double... rates) {
    double moved = StatUtils.sum(rates, 0, size());
    double[] mixed = new double[size()];
    Arrays.setAll(mixed, i -> (1 - moved) * share(i) + rates[i]);
    return new Weights(new ParticleWeights(mixed, logTotal()));
  }

  /** The log of the sum before normalising; after {@link #times}, the log predictive likelihood. */
  public double logTotal() {
    return delegate.logTotal();
  }

  /** Whether no particle had any weight, in which case the shares are equal. */
  public boolean impossible() {
    return delegate.impossible();
  }

  public int size() {
    return delegate.shares().length;
  }

  public double share(int particle) {
    return delegate.share(particle);
  }

  public int heaviest() {
    return delegate.heaviest();
  }

  /** Kish's effective sample size. */
  public double effectiveSize() {
    return delegate.effectiveSize();
  }

  /** The weighted mean of a value of each particle. */
  public double mean(IntToDoubleFunction value) {
    return delegate.mean(value);
  }

  /** One particle, drawn with probability equal to its weight. */
  public int pick(RandomStream random) {
    return random.pick(delegate.cumulative());
  }

  /** The parents of {@code count} new particles, by systematic resampling (Kitagawa, 1996). */
  public int[] resample(int count, RandomStream random) {
    return resample(count, random.uniform());
  }

  /** The same, from an offset between 0 and 1. */
  public int[] resample(int count, double offset) {
    return delegate.resample(count, offset);
  }

  @Internal
  public Saved save() {
    return delegate.save();
  }

  @Internal
  public static Weights restore(Saved saved) {
    return new Weights(ParticleWeights.restore(saved));
  }
}
