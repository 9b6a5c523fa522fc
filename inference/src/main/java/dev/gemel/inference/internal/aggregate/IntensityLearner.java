package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.drift.LevelPath;
import dev.gemel.inference.internal.drift.Measurement;
import dev.gemel.inference.internal.drift.PoissonCount;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Learns how many events there are in a unit of exposure, such as parts in a second of running.
 * Without signals, a rate that may drift is either constant, as a machine's often is, or a {@link
 * LevelLearner}'s level, and the two are weighted by their predictive likelihoods. Otherwise it is
 * a {@link PoissonRegression}, whose data fade over about ten days if it may drift.
 *
 * <p>Each count has a quasi-likelihood weight: its mean over its variance.
 */
public final class IntensityLearner extends Stateful<IntensityLearner> {
  private static final double BATCH_SECONDS = 300;
  private static final double KEPT_EACH_DAY = 0.9;
  private static final double MAX_FACTOR = 20;

  /** However long a rate has been constant, it may change. */
  private static final double MAX_LOG_ODDS = 5;

  /** The vague prior is worth this many events, at the rate of the data or else of the guess. */
  private static final double VAGUE_COUNT = 0.5;

  private final Slots slots;
  private final boolean drifts;
  private final @Nullable MeanPrior meanGap;
  private final int signals;

  @Stored private PoissonRegression regression = new PoissonRegression();
  @Stored private @Nullable LevelLearner level;

  /** The normal posterior of the log of a constant rate, and the log odds for that hypothesis. */
  @Stored private double steadyMean;

  @Stored private double steadyVariance;
  @Stored private double logOdds;

  @Stored private double count;
  @Stored private double exposure;
  @Stored private long day;

  /** The batch that the level has yet to learn. */
  @Stored private double batchFrom = Double.NaN;

  @Stored private double batchUntil;
  @Stored private double batchCount;
  @Stored private double batchExposure;

  /** {@code meanGap} is a prior for the exposure between two events. */
  public IntensityLearner(Slots slots, boolean drifts, @Nullable MeanPrior meanGap, int signals) {
    this.slots = slots;
    this.drifts = drifts;
    this.meanGap = meanGap;
    this.signals = signals;
  }

  /** So many events had this exposure in a period. Periods end in order of time. */
  public void observe(double from, double until, double events, double exposed, double[] values) {
    count += events;
    exposure += exposed;
    if (drifts && signals > 0 && Slots.day(slots.slot(until)) != day) {
      day = Slots.day(slots.slot(until));
      regression.discount(KEPT_EACH_DAY);
    }
    regression.add(events, exposed, values);
    batchFrom = Double.isNaN(batchFrom) ? Math.max(from, until - Slots.SECONDS) : batchFrom;
    batchUntil = until;
    batchCount += events;
    batchExposure += exposed;
  }

  /** The events that the open batch should have, by the mean rate so far. */
  public double expectedInBatch() {
    return exposure > 0 ? batchExposure * count / exposure : 0;
  }

  /**
   * Learns from the batch if it should have this many events, or has lasted half an hour. It goes
   * by the exposure, since cutting at a count would bias the rate.
   */
  public void settle(double enough, double weight) {
    double length = batchUntil - batchFrom;
    if (length >= Slots.SECONDS * 0.9 || (length >= BATCH_SECONDS && expectedInBatch() >= enough)) {
      closeBatch(weight);
    }
  }

  /** A count below 0, which an estimate may be, is carried over. */
  public void closeBatch(double weight) {
    // The first batch gives the prior its scale, so it stays open until something happens.
    if (!(batchExposure > 0) || (level == null && count <= 0)) {
      return;
    }
    if (drifts && signals == 0) {
      double from = Math.max(batchFrom, batchUntil - 2 * Slots.SECONDS);
      if (level == null) {
        Lognormal gap =
            meanGap == null ? new Lognormal(Math.log(exposure / count), 2) : meanGap.distribution();
        level = new LevelLearner(slots, from, -gap.mu(), gap.sigma() * gap.sigma(), 3);
        steadyMean = -gap.mu();
        steadyVariance = gap.sigma() * gap.sigma();
      }
      PoissonCount measured =
          new PoissonCount(weight * Math.max(0, batchCount), weight * batchExposure);
      level.watch(from, batchUntil, measured);
      Measurement.Updated steady = measured.update(steadyMean, steadyVariance);
      steadyMean = steady.mean();
      steadyVariance = steady.variance();
      logOdds =
          Math.min(
              MAX_LOG_ODDS,
              logOdds
                  + steady.logLikelihood()
                  - level.observe((from + batchUntil) / 2, batchUntil - from, measured));
    }
    batchCount = Math.min(0, batchCount);
    batchExposure = 0;
    batchFrom = Double.NaN;
  }

  public double count() {
    return count;
  }

  public double exposure() {
    return exposure;
  }

  PoissonRegression.Coefficients estimate(double weight) {
    return fit(weight, 1).estimate();
  }

  private PoissonRegression.Fitted fit(double weight, double guess) {
    if (meanGap != null) {
      double shape = 2 + Math.pow(meanGap.mean() / meanGap.sd(), 2);
      return regression.fit(signals, weight, shape, meanGap.mean() * (shape - 1));
    }
    double gap = count > 0 && exposure > 0 ? exposure / count : exposure > 0 ? 1e-9 : 1 / guess;
    return regression.fit(signals, weight, VAGUE_COUNT, VAGUE_COUNT * gap);
  }

  /**
   * The posterior at a time. {@code weight} is that of the whole count, {@code batchWeight} that of
   * the open batch, and {@code guess} a rate for when there are no data.
   */
  public Posterior<Intensity> posterior(
      double at, double weight, double batchWeight, double guess) {
    IntensityLearner ahead = copy();
    ahead.closeBatch(batchWeight);
    LevelLearner moving = ahead.level;
    long observations = Math.max(0, Math.round(count));
    PoissonRegression.Fitted fitted = fit(weight, guess);
    BiFunction<Horizon, PoissonRegression.Coefficients, Intensity> over =
        (horizon, it) -> new Intensity(horizon.constant(it.rate()), it.means(), it.slopes());
    Posterior<Intensity> constant =
        Posterior.of(
            "rate",
            observations,
            horizon -> random -> over.apply(horizon, fitted.draw(random)),
            horizon -> over.apply(horizon, fitted.estimate()));
    return moving == null
        ? constant
        : constant.or(drifting(moving, at, observations), 1 / (1 + Math.exp(ahead.logOdds)));
  }

  private static Posterior<Intensity> drifting(LevelLearner moving, double at, long observations) {
    moving.advance(at);
    double present = Math.exp(moving.meanLog(0));
    return Posterior.of(
        "rate",
        observations,
        horizon -> {
          Function<RandomStream, LevelPath> paths = moving.paths(horizon, 0, false);
          double[] usual = moving.estimate(horizon, 0);
          return random -> {
            // Without data the variance of the random walk grows without bound.
            double[] path = paths.apply(random).levels();
            Arrays.setAll(
                path,
                i ->
                    Math.max(
                        Math.min(usual[i], present) / MAX_FACTOR,
                        Math.min(Math.max(usual[i], present) * MAX_FACTOR, path[i])));
            return Intensity.of(path);
          };
        },
        horizon -> Intensity.of(moving.estimate(horizon, 0)));
  }

  /** The latest steps, as factors on the exposure between two events. */
  public List<Change> changes() {
    return level == null ? List.of() : level.changes();
  }

  @Override
  public void restore(Saved saved) {
    level = new LevelLearner(slots);
    super.restore(saved);
  }
}
