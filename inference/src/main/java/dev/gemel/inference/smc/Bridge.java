package dev.gemel.inference.smc;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;

/**
 * Particles on their way from one posterior to the next, through the targets {@code prior * from^(1
 * - t) * to^t}.
 */
final class Bridge {
  private static final int MAX_SWEEPS = 40;

  private final Prior prior;
  private final LogDensity from;
  private final LogDensity to;

  double[][] points;
  double[] logFrom;
  double[] logTo;

  Bridge(Prior prior, LogDensity from, LogDensity to, double[][] points, double[] logFrom) {
    this.prior = prior;
    this.from = from;
    this.to = to;
    this.points = points;
    this.logFrom = logFrom;
    this.logTo = Arrays.stream(points).mapToDouble(to::at).toArray();
  }

  double[] logRatios() {
    double[] ratios = new double[points.length];
    Arrays.setAll(ratios, i -> logTo[i] - logFrom[i]);
    return ratios;
  }

  void select(int[] parents) {
    double[][] oldPoints = points;
    double[] oldFrom = logFrom;
    double[] oldTo = logTo;
    points = Arrays.stream(parents).mapToObj(parent -> oldPoints[parent]).toArray(double[][]::new);
    logFrom = Arrays.stream(parents).mapToDouble(parent -> oldFrom[parent]).toArray();
    logTo = Arrays.stream(parents).mapToDouble(parent -> oldTo[parent]).toArray();
  }

  /**
   * Metropolis-Hastings sweeps until the particles have moved a few times each. Proposals take
   * their covariance from the particles (Chopin, 2002): independent ones while those are often
   * accepted, then a random walk whose scale follows its acceptance rate.
   */
  void move(double t, RandomStream random) {
    Gaussian shape = Gaussian.fit(points);
    int dimension = points[0].length;
    double scale = 2.38 / Math.sqrt(dimension);
    boolean independent = true;
    double moves = 0;
    for (int sweep = 0; sweep < MAX_SWEEPS && moves < 2 + 0.25 * dimension; sweep++) {
      boolean leap = independent && sweep % 2 == 0;
      int accepted = 0;
      for (int i = 0; i < points.length; i++) {
        double[] proposal = leap ? shape.sample(random) : shape.around(points[i], scale, random);
        double correction = leap ? shape.logKernel(points[i]) - shape.logKernel(proposal) : 0;
        accepted += tryMove(i, proposal, correction, t, random) ? 1 : 0;
      }
      double rate = (double) accepted / points.length;
      moves += rate;
      if (leap) {
        independent = rate > 0.1;
      } else {
        scale *= Math.exp(2 * (rate - 0.3));
      }
    }
  }

  private boolean tryMove(
      int i, double[] proposal, double correction, double t, RandomStream random) {
    double logPrior = prior.at(proposal);
    if (!(logPrior > Double.NEGATIVE_INFINITY)) {
      return false;
    }
    double newFrom = t < 1 ? from.at(proposal) : logFrom[i];
    double newTo = to.at(proposal);
    double logRatio =
        logPrior
            - prior.at(points[i])
            + (1 - t) * (newFrom - logFrom[i])
            + t * (newTo - logTo[i])
            + correction;
    if (!(logRatio > -random.exponential())) {
      return false;
    }
    points[i] = proposal;
    logFrom[i] = newFrom;
    logTo[i] = newTo;
    return true;
  }
}
