package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns a service time from counts of completions and the busy time behind them, with no
 * simulation. In busy time completions are a renewal process, so a count has the mean {@code busy /
 * mean} and about the variance {@code cv² * that + (1 - cv⁴) / 6} for each server (Cox, 1962; the
 * constant is that of a gamma). The differences between successive blocks give the coefficient of
 * variation, whatever the mean's drift.
 */
public final class CycleTimeLearner extends Stateful<CycleTimeLearner> {
  private static final double[] VARIATIONS =
      IntStream.range(0, 56).mapToDouble(i -> 0.02 * Math.pow(1.1, i)).toArray();

  /** The completions of each server in a block for the variation, and in a batch for the level. */
  private static final double BLOCK = 10;

  private static final double BATCH = 32;
  private static final double OUTLIER_SHARE = 0.005;
  private static final double OUTLIER_VARIANCE = 30;
  private static final double MAX_WEIGHT = 400;

  /** Sums over some periods. {@code expected} is in proportion to the count's mean. */
  private record Block(double count, double busy, double expected, double busyVariance) {
    static final Block EMPTY = new Block(0, 0, 0, 0);

    Block with(Completions more, double effect) {
      return new Block(
          count + more.count(),
          busy + more.busy(),
          expected + effect * more.busy(),
          busyVariance + more.busyVariance());
    }

    /** What the error in its busy time adds to the variance of a count with this mean. */
    double samplingVariance(double mean) {
      return busyVariance * Math.pow(mean / busy, 2);
    }
  }

  /** A rate of completions, and the coefficient of variation of a service. */
  public record Cycle(Intensity rate, double variation) {
    /** As durations of a family, given the paths of its signals. */
    public TimeScaledDurations durations(
        LearnedFamily family, List<SignalLearner.SignalPath> signals) {
      return new TimeScaledDurations(family.matching(1, variation), rate.given(signals));
    }
  }

  @Stored private IntensityLearner rate;

  /** The prior is lognormal, with a median of 0.5. */
  @Stored
  private Weights variations =
      Weights.ofLogs(
          Arrays.stream(VARIATIONS).map(cv -> -Math.pow(Math.log(2 * cv), 2) / 2).toArray());

  @Stored private double meanSquare = 0.5;
  @Stored private Block all = Block.EMPTY;
  @Stored private Block open = Block.EMPTY;
  @Stored private Block previous = Block.EMPTY;
  @Stored private double servers = 1;

  /** The signals' effect is refitted when the count reaches this. */
  @Stored private double fitAt;

  @Stored private @Nullable Effect effect;

  @SuppressWarnings("ArrayRecordComponent")
  private record Effect(double[] means, double[] slopes) {}

  public CycleTimeLearner(Slots slots, boolean drifts, @Nullable MeanPrior prior, int signals) {
    rate = new IntensityLearner(slots, drifts, prior, signals);
  }

  public void observe(Completions latest) {
    servers += (latest.servers() - servers) * (all.busy > 0 ? 0.05 : 1);
    rate.observe(latest.from(), latest.until(), latest.count(), latest.busy(), latest.signals());
    all = all.with(latest, 1);
    open = open.with(latest, effect(latest.signals()));
    if (all.count > 0 && open.busy / mean() >= BLOCK * Math.max(1, servers)) {
      if (previous.expected > 0 && previous.count + open.count > 0) {
        compare(previous, open);
      }
      previous = open;
      open = Block.EMPTY;
      if (latest.signals().length > 0 && all.count >= fitAt) {
        PoissonRegression.Coefficients fitted = rate.estimate(weight(all.count));
        effect = new Effect(fitted.means(), fitted.slopes());
        fitAt = 1.2 * all.count;
        previous = Block.EMPTY;
      }
    }
    rate.settle(BATCH * Math.max(1, servers), weight(rate.expectedInBatch()));
  }

  private double effect(double[] signals) {
    return effect == null
        ? 1
        : new PoissonRegression.Coefficients(1, effect.means, effect.slopes).at(signals);
  }

  /** The two blocks share an edge, whose error counts for one and against the other. */
  private void compare(Block first, Block second) {
    double scale = (first.count + second.count) / (first.expected + second.expected);
    double a = scale * first.expected;
    double b = scale * second.expected;
    double square = Math.pow(second.count / b - first.count / a, 2);
    double sampling = first.samplingVariance(a) / (a * a) + second.samplingVariance(b) / (b * b);
    double[] logs = new double[VARIATIONS.length];
    for (int i = 0; i < logs.length; i++) {
      double cv2 = VARIATIONS[i] * VARIATIONS[i];
      double variance =
          cv2 * (1 / a + 1 / b) + edges(cv2) * (1 / (a * a) + 1 / (b * b) + 1 / (a * b)) + sampling;
      logs[i] =
          Math.log(
              (1 - OUTLIER_SHARE) * density(square, variance)
                  + OUTLIER_SHARE * density(square, OUTLIER_VARIANCE * variance)
                  + Double.MIN_NORMAL);
    }
    Weights after = variations.times(logs, 1);
    double[] floor = new double[logs.length];
    Arrays.fill(floor, 1e-9);
    variations = after.shared(floor);
    meanSquare = variations.mean(i -> VARIATIONS[i] * VARIATIONS[i]);
  }

  private static double density(double square, double variance) {
    return Math.exp(-square / (2 * variance)) / Math.sqrt(variance);
  }

  private double edges(double cv2) {
    return servers * Math.max(0, 1 - cv2 * cv2) / 6;
  }

  /**
   * The mean over the variance of a count with this mean. Edges add no more than a Poisson count
   * has.
   */
  private double weight(double mean) {
    double sampling =
        all.count > 0 && all.busy > 0 ? all.samplingVariance(all.count) / all.count : 0;
    double ofEdges =
        Math.min(edges(meanSquare) / Math.max(mean, 1e-9), Math.max(0, 1 - meanSquare));
    return Math.min(MAX_WEIGHT, 1 / (meanSquare + ofEdges + sampling));
  }

  /** The mean of all services so far; NaN before the first. */
  public double mean() {
    return all.count > 0 && all.busy > 0 ? all.busy / all.count : Double.NaN;
  }

  public double variation() {
    return Math.sqrt(meanSquare);
  }

  public double count() {
    return all.count;
  }

  public double busy() {
    return all.busy;
  }

  public Posterior<Cycle> posterior(double at) {
    Weights chances = variations;
    double typical = variation();
    return rate.posterior(at, weight(all.count), weight(rate.expectedInBatch()), 1.0 / 300)
        .with(
            Posterior.of(
                "variation",
                0,
                horizon -> random -> VARIATIONS[chances.pick(random)],
                horizon -> typical),
            Cycle::new);
  }

  public List<Change> changes() {
    return rate.changes();
  }
}
