package dev.gemel.inference.smc;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The normalised weights of a set of particles. Immutable. */
public final class Weights {
  private final double[] shares;
  private final double[] cumulative;
  private final double logTotal;

  private Weights(double[] shares, double logTotal) {
    this.shares = shares;
    this.cumulative = RandomStream.cumulative(shares);
    this.logTotal = logTotal;
  }

  public static Weights equal(int size) {
    double[] shares = new double[size];
    Arrays.fill(shares, 1.0 / size);
    return new Weights(shares, 0);
  }

  /** From weights that need not sum to 1, of which at least one is above 0. */
  public static Weights of(double... weights) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    double[] shares = new double[weights.length];
    for (int i = 0; i < shares.length; i++) {
      shares[i] = weights[i] / sum;
    }
    return new Weights(shares, Math.log(sum));
  }

  /** From the logs of unnormalised weights. NaN counts as no weight. */
  public static Weights ofLogs(double... logs) {
    double top = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      top = log > top ? log : top;
    }
    if (Double.isInfinite(top)) {
      return new Weights(equal(logs.length).shares, Double.NEGATIVE_INFINITY);
    }
    double[] shares = new double[logs.length];
    double sum = 0;
    for (int i = 0; i < logs.length; i++) {
      shares[i] = Double.isNaN(logs[i]) ? 0 : Math.exp(logs[i] - top);
      sum += shares[i];
    }
    for (int i = 0; i < logs.length; i++) {
      shares[i] /= sum;
    }
    return new Weights(shares, top + Math.log(sum));
  }

  /** Each weight times {@code exp(power * logLikelihood)}, normalised again. */
  public Weights times(double[] logLikelihoods, double power) {
    double[] logs = new double[shares.length];
    for (int i = 0; i < logs.length; i++) {
      logs[i] = Math.log(shares[i]) + power * logLikelihoods[i];
    }
    return ofLogs(logs);
  }

  /**
   * Moves a small share of all weight to each particle, at its own rate, so that a loser can come
   * back.
   */
  public Weights shared(double... rates) {
    double[] mixed = new double[shares.length];
    double moved = 0;
    for (int i = 0; i < mixed.length; i++) {
      moved += rates[i];
    }
    for (int i = 0; i < mixed.length; i++) {
      mixed[i] = (1 - moved) * shares[i] + rates[i];
    }
    return new Weights(mixed, logTotal);
  }

  /** The log of the sum before normalising; after {@link #times}, the log predictive likelihood. */
  public double logTotal() {
    return logTotal;
  }

  /** Whether no particle had any weight, in which case the shares are equal. */
  public boolean impossible() {
    return logTotal == Double.NEGATIVE_INFINITY;
  }

  public int size() {
    return shares.length;
  }

  public double share(int particle) {
    return shares[particle];
  }

  public int heaviest() {
    int heaviest = 0;
    for (int i = 1; i < shares.length; i++) {
      heaviest = shares[i] > shares[heaviest] ? i : heaviest;
    }
    return heaviest;
  }

  /** Kish's effective sample size. */
  public double effectiveSize() {
    double squares = 0;
    for (double share : shares) {
      squares += share * share;
    }
    return 1 / squares;
  }

  /** The weighted mean of a value of each particle. */
  public double mean(IntToDoubleFunction value) {
    double mean = 0;
    for (int i = 0; i < shares.length; i++) {
      mean += shares[i] == 0 ? 0 : shares[i] * value.applyAsDouble(i);
    }
    return mean;
  }

  /** One particle, with the chance of its weight. */
  public int pick(RandomStream random) {
    return random.pick(cumulative);
  }

  /** The parents of {@code count} new particles, by systematic resampling (Kitagawa, 1996). */
  public int[] resample(int count, RandomStream random) {
    return resample(count, random.uniform());
  }

  /** The same, from an offset between 0 and 1. */
  public int[] resample(int count, double offset) {
    int[] parents = new int[count];
    double spacing = cumulative[shares.length - 1] / count;

    int parent = 0;
    for (int i = 0; i < count; i++) {
      while (parent < shares.length - 1 && cumulative[parent] <= (i + offset) * spacing) {
        parent++;
      }
      parents[i] = parent;
    }
    return parents;
  }

  @Internal
  public Saved save() {
    return new Saved().put("shares", shares).put("log_total", logTotal);
  }

  @Internal
  public static Weights restore(Saved saved) {
    return new Weights(saved.numbers("shares"), saved.number("log_total"));
  }
}
