package dev.gemel.inference.internal.smc;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The update of a regularised particle filter with progressive correction (Musso, Oudjane and Le
 * Gland, 2001). The likelihood comes in stages that each leave half the effective sample size.
 * After each resampling a kernel that keeps the mean and the covariance (Liu and West, 2001)
 * separates the copies, so that constants can be learned along with the state. It needs no
 * transition density, and blurs a posterior with several modes.
 *
 * @param constraint brings a particle that was moved back into its range, in place
 */
public record RegularisedUpdate(
    ToDoubleFunction<double[]> logLikelihood, Consumer<double[]> constraint, RandomStream random)
    implements SmcStep<double[]> {
  private static final double MIN_EFFECTIVE_SHARE = 0.5;
  private static final int MAX_STAGES = 30;

  @Override
  public double[] logPotentials(Population<double[]> population) {
    return population.values(logLikelihood);
  }

  @Override
  public boolean resamples(Population<double[]> population, double exponent) {
    return population.weights().effectiveSize() < MIN_EFFECTIVE_SHARE * population.size();
  }

  @Override
  public double increment(
      Population<double[]> population, double[] logs, double remaining, int stage) {
    return stage >= MAX_STAGES
        ? remaining
        : population.weights().stage(logs, remaining, MIN_EFFECTIVE_SHARE * population.size());
  }

  /** The difference of two other particles has twice their covariance, so none is factorised. */
  @Override
  public Population<double[]> move(Population<double[]> weighted, int[] parents, double exponent) {
    Population<double[]> resampled = weighted.select(parents);
    int size = resampled.size();
    // Whole numbers are counts and modes, which must stay whole.
    int[] continuous =
        IntStream.range(0, resampled.get(0).length)
            .filter(i -> resampled.particles().stream().anyMatch(x -> x[i] != Math.rint(x[i])))
            .toArray();

    // Silverman's bandwidth.
    double bandwidth =
        Math.pow(4.0 / (size * (continuous.length + 2.0)), 1.0 / (continuous.length + 4));
    double shrinkage = Math.sqrt(1 - bandwidth * bandwidth);
    List<double[]> moved = new ArrayList<>(size);
    for (double[] parent : resampled.particles()) {
      double[] child = parent.clone();
      double[] one = resampled.get(random.below(size));
      double[] other = resampled.get(random.below(size));
      for (int i : continuous) {
        child[i] = shrinkage * parent[i] + bandwidth * (one[i] - other[i]) / Math.sqrt(2);
      }
      moved.add(child);
    }
    Population<double[]> next = resampled.with(moved);
    Arrays.stream(continuous).forEach(i -> matchMoments(next, weighted, i));
    moved.forEach(constraint);
    return next;
  }

  /** Otherwise the noise of each resampling would add up in a constant. */
  private static void matchMoments(Population<double[]> next, Population<double[]> before, int i) {
    double mean = before.mean(x -> x[i]);
    double variance = before.mean(x -> (x[i] - mean) * (x[i] - mean));
    double ownMean = next.mean(x -> x[i]);
    double ownVariance = next.mean(x -> (x[i] - ownMean) * (x[i] - ownMean));
    double scale = ownVariance > 0 ? Math.sqrt(variance / ownVariance) : 0;
    next.particles().forEach(x -> x[i] = mean + scale * (x[i] - ownMean));
  }
}
