package dev.gemel.inference.internal.aggregate;

import static dev.gemel.inference.internal.duration.LearnedFamily.LOGNORMAL;
import static dev.gemel.inference.internal.duration.LearnedFamily.WEIBULL;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Learns a service time from regular readings of a level alone, by how fast the level forgets.
 *
 * <p>The statistics are the mean squares of its second differences at four lags, which a trend
 * leaves alone. Their logs are taken as normal around those of a {@link LevelVariogram}, with a
 * covariance from batch means (a synthetic likelihood; Wood, 2010). The posterior is on a grid,
 * over the mean, the shape, the sensor's noise and a smooth variation of the load.
 */
public final class VariogramLearner extends Stateful<VariogramLearner> {
  private static final int LAGS = 4;
  private static final int BLOCK = 32;

  /**
   * The mean rests on how many services are shorter than one interval, which no reading shows. Two
   * families that differ there keep the posterior from being sure of it.
   */
  private static final List<Shape> SHAPES =
      List.of(
          new Shape(WEIBULL, 0.15, 1),
          new Shape(WEIBULL, 0.3, 1.5),
          new Shape(WEIBULL, 0.45, 1),
          new Shape(WEIBULL, 0.6, 1),
          new Shape(WEIBULL, 0.8, 1),
          new Shape(WEIBULL, 1, 4),
          new Shape(WEIBULL, 1.25, 0.75),
          new Shape(WEIBULL, 1.6, 0.5),
          new Shape(WEIBULL, 2, 0.25),
          new Shape(LOGNORMAL, 0.45, 1),
          new Shape(LOGNORMAL, 0.6, 1),
          new Shape(LOGNORMAL, 0.8, 1),
          new Shape(LOGNORMAL, 1, 1),
          new Shape(LOGNORMAL, 1.25, 0.75),
          new Shape(LOGNORMAL, 1.6, 0.5),
          new Shape(LOGNORMAL, 2, 0.25));

  /** As shares of the first and of the last statistic. Each is absent with a chance of its own. */
  private static final double[] NOISES = {0, 0.05, 0.15, 0.4};

  private static final double[] SWINGS = {
    0, 0.02, 0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95
  };
  private static final double EXACT = 0.9;
  private static final double STEADY = 0.6;

  /** The grid of the mean, in intervals between readings. */
  private static final double SHORTEST = 0.02;

  private static final double STEP = 0.025;
  private static final int STEPS = 480;
  private static final int DRAWS = 200;
  private static final double MODEL_ERROR = 0.015;
  private static final double QUEUEING_SHARE = 0.02;
  private static final int FALLS_KEPT = 5;

  /** A mean service in seconds, and its coefficient of variation. */
  public record Service(double mean, double variation) {}

  private record Shape(LearnedFamily family, double variation, double priorWeight) {}

  /** Sums of squares by lag, and of the busy servers at the same readings. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Sums(double[] squares, double[] busy, double readings, double queued) {}

  private final @Nullable MeanPrior prior;
  private final @Nullable MeanPrior meanGap;
  private final double knownVariation;
  private final int maxBlocks;

  @Stored private double interval = Double.NaN;

  /** The latest unbroken readings, the last first. */
  @Stored private double[] levels = {};

  @Stored private List<Sums> blocks = new ArrayList<>();
  @Stored private double[] squares = new double[LAGS];
  @Stored private double[] busy = new double[LAGS];
  @Stored private double readings;
  @Stored private double queued;
  @Stored private int servers;

  /** The largest shares by which the level has surely fallen in one interval, smallest first. */
  @Stored private double[] falls = new double[FALLS_KEPT];

  /** {@code variation} is NaN unless the shape is known. With {@code drifts}, old readings go. */
  public VariogramLearner(
      @Nullable MeanPrior prior, @Nullable MeanPrior meanGap, double variation, boolean drifts) {
    this.meanGap = meanGap;
    this.prior = prior;
    knownVariation = variation;
    maxBlocks = drifts ? 250 : 1000;
  }

  /** Takes a reading, {@code since} the last. One at another cadence starts the statistics anew. */
  public void observe(double level, double since, double cadence, int onDuty) {
    if (Double.isFinite(cadence)
        && !(Math.abs(cadence / interval - 1) < 0.25)
        && Math.abs(since / cadence - 1) < 0.25) {
      interval = cadence;
      blocks.clear();
      open();
    }
    int kept = Math.abs(since / interval - 1) < 0.25 ? Math.min(levels.length, 2 * LAGS) : 0;
    levels = MathArrays.concatenate(new double[] {level}, Arrays.copyOf(levels, kept));
    servers = onDuty;
    for (int lag = 1; 2 * lag < levels.length; lag++) {
      squares[lag - 1] += Math.pow(level - 2 * levels[lag] + levels[2 * lag], 2);
      busy[lag - 1] +=
          Arrays.stream(levels, 0, 2 * lag + 1)
              .map(x -> Math.min(x, onDuty))
              .average()
              .orElseThrow();
    }
    if (kept > 0 && level < levels[1]) {
      double fall = levels[1] - level;
      falls[0] = Math.max(falls[0], (fall - 3 * Math.sqrt(fall)) / levels[1]);
      Arrays.sort(falls);
    }
    queued += level > onDuty ? 1 : 0;
    if (++readings == BLOCK) {
      blocks.add(new Sums(squares, busy, readings, queued));
      blocks.subList(0, Math.max(0, blocks.size() - maxBlocks)).clear();
      open();
    }
  }

  /** The next reading does not follow on from the last. */
  public void interrupt() {
    levels = new double[0];
  }

  private void open() {
    squares = new double[LAGS];
    busy = new double[LAGS];
    readings = 0;
    queued = 0;
  }

  public double interval() {
    return interval;
  }

  /** Equally likely draws from the posterior. */
  public List<Service> fit() {
    double unit = Double.isNaN(interval) ? 60 : interval;
    Lognormal means = prior == null ? new Lognormal(Math.log(3 * unit), 1.6) : prior.distribution();
    List<Shape> shapes =
        Double.isNaN(knownVariation) ? SHAPES : List.of(new Shape(WEIBULL, knownVariation, 1));
    List<Sums> all = new ArrayList<>(blocks);
    all.add(new Sums(squares, busy, readings, queued));
    Statistics statistics = new Statistics(all);
    double[] logs = new double[shapes.size() * STEPS];
    for (int shape = 0; shape < shapes.size(); shape++) {
      DoubleUnaryOperator variogram = statistics.variogram(shapes.get(shape), servers);
      for (int step = 0; step < STEPS; step++) {
        double mean = SHORTEST * Math.exp(STEP * step);
        logs[shape * STEPS + step] =
            Math.log(shapes.get(shape).priorWeight)
                - Math.pow(
                        (Math.log(mean * unit) - means.mu()) / Math.hypot(means.sigma(), STEP), 2)
                    / 2
                // Arrivals are never negative, so a level cannot fall faster than services end.
                - Math.pow(Math.max(0, Math.log(falls[0] * mean)) / 0.1, 2) / 2
                + logPriorOfGap(mean * unit / statistics.load)
                + statistics.logLikelihood(variogram, mean);
      }
    }
    RandomStream random = RandomStream.of(0);
    return Arrays.stream(Weights.ofLogs(logs).resample(DRAWS, 0.5))
        .mapToObj(
            cell ->
                new Service(
                    unit * SHORTEST * Math.exp(STEP * (cell % STEPS + random.uniform() - 0.5)),
                    shapes.get(cell / STEPS).variation))
        .toList();
  }

  private double logPriorOfGap(double gap) {
    return meanGap == null || !Double.isFinite(gap)
        ? 0
        : Math.log(gap) + meanGap.distribution().logDensity(gap);
  }

  /** The observed mean squares for each busy server, and the precision of their logs. */
  private static final class Statistics {
    private final double[] observed = new double[LAGS];
    private final double[][] precision;
    private final double load;
    private final boolean queues;
    private final boolean usable;

    Statistics(List<Sums> blocks) {
      double count = blocks.stream().mapToDouble(Sums::readings).sum();
      double[] totals = new double[LAGS];
      for (int lag = 0; lag < LAGS; lag++) {
        int at = lag;
        totals[lag] = blocks.stream().mapToDouble(block -> block.squares[at]).sum();
        observed[lag] = totals[lag] / blocks.stream().mapToDouble(block -> block.busy[at]).sum();
      }
      usable = Arrays.stream(observed).allMatch(value -> value > 0 && Double.isFinite(value));
      load =
          blocks.stream()
                  .mapToDouble(block -> block.busy[0] * block.busy[0] / Math.max(1, block.readings))
                  .sum()
              / blocks.stream().mapToDouble(block -> block.busy[0]).sum();
      queues = blocks.stream().mapToDouble(Sums::queued).sum() > QUEUEING_SHARE * count;
      // Few batches give a poor covariance, so it is shrunk toward that of a normal series.
      double trust = (blocks.size() - 1.0) / (blocks.size() + 7);
      RealMatrix covariance = new Array2DRowRealMatrix(LAGS, LAGS);
      for (int i = 0; i < LAGS && usable; i++) {
        for (int j = 0; j < LAGS; j++) {
          double sum = 0;
          for (Sums block : blocks) {
            sum += residual(block, i) / totals[i] * residual(block, j) / totals[j];
          }
          covariance.setEntry(
              i,
              j,
              trust * sum
                  + (1 - trust)
                      * (i == j ? 6 : 2)
                      * Math.sqrt((1 + i / 2.0) * (1 + j / 2.0))
                      / count
                  + (i == j ? MODEL_ERROR * MODEL_ERROR : 0));
        }
      }
      precision =
          usable
              ? new LUDecomposition(covariance).getSolver().getInverse().getData()
              : new double[0][];
    }

    private double residual(Sums block, int lag) {
      return block.squares[lag] - observed[lag] * block.busy[lag];
    }

    DoubleUnaryOperator variogram(Shape shape, int servers) {
      Distribution service = shape.family.matching(1, shape.variation);
      return usable && queues && servers > 0
          ? LevelVariogram.withQueue(service, servers, Math.min(load, 0.97 * servers))
          : LevelVariogram.withoutQueue(service);
    }

    /**
     * Summed over the noise and over the load's own variation, which grows with the cube of the
     * lag.
     */
    double logLikelihood(DoubleUnaryOperator variogram, double mean) {
      if (!usable) {
        return 0;
      }
      double[] expected = new double[LAGS];
      Arrays.setAll(expected, lag -> variogram.applyAsDouble((lag + 1) / mean));
      double[] errors = new double[LAGS];
      double[] logs = new double[NOISES.length * SWINGS.length];
      for (int i = 0; i < logs.length; i++) {
        double noise = NOISES[i / SWINGS.length];
        double swing = SWINGS[i % SWINGS.length];
        for (int lag = 0; lag < LAGS; lag++) {
          double cube = (lag + 1.0) * (lag + 1) * (lag + 1) / (LAGS * LAGS * LAGS);
          errors[lag] =
              Math.log(
                  (expected[lag] + noise * observed[0] + swing * cube * observed[LAGS - 1])
                      / observed[lag]);
        }
        logs[i] =
            Math.log(
                (noise == 0 ? EXACT : (1 - EXACT) / (NOISES.length - 1))
                    * (swing == 0 ? STEADY : (1 - STEADY) / (SWINGS.length - 1)));
        for (int a = 0; a < LAGS; a++) {
          for (int b = 0; b < LAGS; b++) {
            logs[i] -= errors[a] * precision[a][b] * errors[b] / 2;
          }
        }
      }
      return Weights.ofLogs(logs).logTotal();
    }
  }
}
