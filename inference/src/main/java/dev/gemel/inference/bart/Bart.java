package dev.gemel.inference.bart;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The posterior of a regression by Bayesian additive regression trees. It assumes independent,
 * normal noise of constant variance. Immutable; the seed fixes it, whatever the threads.
 */
public final class Bart {
  private static final int CHAINS = 4;
  private static final int BURN_IN = 600;
  private static final int KEPT = 60;
  private static final int THINNING = 8;
  private static final int MAX_COLUMNS = 1000;

  /** How often a fit reports progress. */
  public static final int SWEEPS = CHAINS * (BURN_IN + KEPT * THINNING);

  final Bins bins;
  final double[][] rows;
  final Tree[][] forests = new Tree[CHAINS * KEPT][];
  final double centre;
  final double range;
  private final double[] noise = new double[CHAINS * KEPT];

  private Bart(List<Predictor> predictors, double[][] rows, double[] outcomes) {
    this.rows = Stream.of(rows).map(double[]::clone).toArray(double[][]::new);
    bins = new Bins(predictors, rows);
    DoubleSummaryStatistics all = Arrays.stream(outcomes).summaryStatistics();
    centre = all.getAverage();
    range = all.getMax() - all.getMin();
  }

  /** Fits on all cores. Each row has a value for each predictor. */
  public static Bart fit(
      List<Predictor> predictors, double[][] rows, double[] outcomes, long seed) {
    return fit(
        predictors, rows, outcomes, seed, Runtime.getRuntime().availableProcessors(), () -> {});
  }

  public static Bart fit(
      List<Predictor> predictors,
      double[][] rows,
      double[] outcomes,
      long seed,
      int threads,
      Runnable progress) {
    if (rows.length != outcomes.length
        || rows.length < 5
        || predictors.isEmpty()
        || predictors.size() > MAX_COLUMNS
        || !Arrays.stream(outcomes).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(
          "a fit needs 5 or more rows, a finite outcome for each, and 1 to "
              + MAX_COLUMNS
              + " predictors");
    }
    Bart bart = new Bart(predictors, rows, outcomes);
    byte[][] columns = new byte[predictors.size()][rows.length];
    for (int row = 0; row < rows.length; row++) {
      byte[] own = bart.bins.of(rows[row]);
      for (int column = 0; column < own.length; column++) {
        columns[column][row] = own[column];
      }
    }
    double[] scaled =
        Arrays.stream(outcomes)
            .map(value -> bart.range == 0 ? 0 : (value - bart.centre) / bart.range)
            .toArray();
    IntConsumer run =
        chain ->
            bart.sample(
                chain,
                new Backfitting(bart.bins, columns, scaled, RandomStream.of(seed, chain)),
                progress);
    ForkJoinPool pool = new ForkJoinPool(Math.min(CHAINS, threads));
    try {
      pool.submit(() -> IntStream.range(0, CHAINS).parallel().forEach(run)).join();
    } finally {
      pool.shutdown();
    }
    return bart;
  }

  public List<Predictor> predictors() {
    return bins.predictors;
  }

  /** The posterior of the mean outcome at a row. */
  public Draws at(double... row) {
    byte[] own = bins.of(row);
    double[] values = new double[forests.length];
    for (int draw = 0; draw < values.length; draw++) {
      for (Tree tree : forests[draw]) {
        values[draw] += tree.at(own);
      }
      values[draw] = centre + range * values[draw];
    }
    return new Draws(values);
  }

  /** The posterior of the standard deviation of an outcome about its mean. */
  public Draws noise() {
    return new Draws(noise);
  }

  /** How well it predicts rows that it has not seen. */
  public HeldOut test(double[][] unseen, double[] outcomes) {
    return HeldOut.of(this, unseen, outcomes);
  }

  /** The effect of each predictor, the most important first. */
  public List<Effect> effects() {
    return new Effects(this).all();
  }

  private void sample(int chain, Backfitting sampler, Runnable progress) {
    for (int sweep = -BURN_IN; sweep < KEPT * THINNING; sweep++) {
      // Variable selection starts late, so that every column is tried first.
      sampler.sweep(sweep >= -BURN_IN * 2 / 3);
      if (sweep >= 0 && sweep % THINNING == 0) {
        forests[chain * KEPT + sweep / THINNING] = sampler.copyOfTrees();
        noise[chain * KEPT + sweep / THINNING] = range * sampler.noise();
      }
      progress.run();
    }
  }
}
