package dev.gemel.inference.internal.smc;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The arithmetic of normalised importance weights. The public {@code Weights} documents it and
 * delegates here, so that the loop does not depend on the package of its own façades.
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
public record ParticleWeights(double[] shares, double[] cumulative, double logTotal) {
  public ParticleWeights(double[] shares, double logTotal) {
    this(shares, RandomStream.cumulative(shares), logTotal);
  }

  public static ParticleWeights equal(int size) {
    double[] shares = new double[size];
    Arrays.fill(shares, 1.0 / size);
    return new ParticleWeights(shares, 0);
  }

  public static ParticleWeights of(double... weights) {
    return normalised(weights.clone(), 0);
  }

  public static ParticleWeights ofLogs(double... logs) {
    double max = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      max = log > max ? log : max;
    }
    if (Double.isInfinite(max)) {
      return new ParticleWeights(equal(logs.length).shares, Double.NEGATIVE_INFINITY);
    }
    double[] scaled = new double[logs.length];
    for (int i = 0; i < logs.length; i++) {
      scaled[i] = Double.isNaN(logs[i]) ? 0 : Math.exp(logs[i] - max);
    }
    return normalised(scaled, max);
  }

  private static ParticleWeights normalised(double[] weights, double logScale) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= sum;
    }
    return new ParticleWeights(weights, logScale + Math.log(sum));
  }

  public ParticleWeights times(double[] logLikelihoods, double exponent) {
    double[] logs = new double[shares.length];
    for (int i = 0; i < logs.length; i++) {
      logs[i] = Math.log(shares[i]) + exponent * logLikelihoods[i];
    }
    return ofLogs(logs);
  }

  /**
   * By bisection, the exponent of these likelihoods that leaves an effective sample size of {@code
   * target}. All of {@code remaining} may fall a little short of that, which saves a stage.
   */
  public double stage(double[] logLikelihoods, double remaining, double target) {
    if (times(logLikelihoods, remaining).effectiveSize() >= 0.6 * target) {
      return remaining;
    }
    double low = Math.log(remaining) - 40;
    double high = Math.log(remaining);
    for (int i = 0; i < 12; i++) {
      double middle = (low + high) / 2;
      if (times(logLikelihoods, Math.exp(middle)).effectiveSize() >= 0.98 * target) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Math.exp(low);
  }

  public boolean impossible() {
    return logTotal == Double.NEGATIVE_INFINITY;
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

  public double effectiveSize() {
    return 1 / StatUtils.sumSq(shares);
  }

  public double mean(IntToDoubleFunction value) {
    double mean = 0;
    for (int i = 0; i < shares.length; i++) {
      mean += shares[i] == 0 ? 0 : shares[i] * value.applyAsDouble(i);
    }
    return mean;
  }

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

  public Saved save() {
    return new Saved().put("shares", shares).put("log_total", logTotal);
  }

  public static ParticleWeights restore(Saved saved) {
    return new ParticleWeights(saved.numbers("shares"), saved.number("log_total"));
  }
}
