package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/**
 * Learns the probabilities of several choices. It averages Dirichlet posteriors with different
 * rates of exponential forgetting, weighted by predictive likelihood with fixed-share switching.
 * The rates are part of the state, so a restored learner keeps those that it began with.
 */
public final class ShareLearner extends Stateful<ShareLearner> {
  private static final double[] MEMORY_SECONDS = {
    Double.POSITIVE_INFINITY, 30 * 86_400, 4 * 86_400, 12 * 3600, 2 * 3600, 900
  };
  private static final double SWITCH_RATE = 1e-4;

  /** No memory is shorter than this many choices, or a slow stream would be forgotten whole. */
  private static final double MIN_MEMORY = 20;

  /** The count of each choice, discounted by a factor of e over {@code seconds}. */
  private static final class Memory extends Stateful<Memory> {
    @Stored double seconds;
    @Stored double[] counts = {};
  }

  private final double[] prior;
  @Stored private List<Memory> memories = new ArrayList<>();
  @Stored private Weights memoryWeights;
  @Stored private double last = Double.NaN;
  @Stored private long observations;

  /** The prior is a count for each choice, which may be a fraction. */
  public ShareLearner(double[] prior, boolean drifts) {
    this(prior, Arrays.copyOf(MEMORY_SECONDS, drifts ? MEMORY_SECONDS.length : 1));
  }

  /** The first memory has about half of the prior weight. */
  ShareLearner(double[] prior, double[] memorySeconds) {
    this.prior = prior.clone();
    for (double seconds : memorySeconds) {
      Memory memory = new Memory();
      memory.seconds = seconds;
      memory.counts = new double[prior.length];
      memories.add(memory);
    }
    double[] logs = new double[memories.size()];
    logs[0] = Math.log(logs.length);
    memoryWeights = Weights.ofLogs(logs);
  }

  public void observe(double time, int choice) {
    double seconds = time > last ? time - last : 0;
    double[] logLikelihoods = new double[memories.size()];
    for (int m = 0; m < logLikelihoods.length; m++) {
      Memory memory = memories.get(m);
      double kept = Math.exp(-Math.min(1 / MIN_MEMORY, seconds / memory.seconds));
      double[] seen = memory.counts;
      double total = 0;
      for (int i = 0; i < seen.length; i++) {
        seen[i] = seen[i] < 1e-12 ? 0 : kept * seen[i];
        total += prior[i] + seen[i];
      }
      logLikelihoods[m] = Math.log((prior[choice] + seen[choice]) / total);
      seen[choice]++;
    }
    double[] switchRates = new double[logLikelihoods.length];
    Arrays.fill(switchRates, SWITCH_RATE / switchRates.length);
    memoryWeights = memoryWeights.times(logLikelihoods, 1).shared(switchRates);
    last = time;
    observations++;
  }

  /** The posterior of the shares, which stay as they are over a horizon. */
  public Posterior<double[]> posterior() {
    ShareLearner now = copy();
    return Posterior.of(
        "shares",
        observations,
        horizon -> random -> now.shares(now.memoryWeights.pick(random), random::gamma),
        horizon -> now.shares(now.memoryWeights.heaviest(), count -> count));
  }

  private double[] shares(int memory, DoubleUnaryOperator weightOfCount) {
    double[] counts = memories.get(memory).counts;
    return dirichlet(prior.length, i -> prior[i] + counts[i], weightOfCount);
  }

  /**
   * A Dirichlet draw if {@code weightOfCount} draws gamma variates, or the mean if it is the
   * identity.
   */
  static double[] dirichlet(
      int size, IntToDoubleFunction count, DoubleUnaryOperator weightOfCount) {
    double[] weights = new double[size];
    Arrays.setAll(
        weights, i -> weightOfCount.applyAsDouble(count.applyAsDouble(i)) + Double.MIN_NORMAL);
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  /** Choices may have been added or removed at the end, as when the largest batch size changes. */
  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    memories.forEach(memory -> memory.counts = Arrays.copyOf(memory.counts, prior.length));
  }
}
