package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns the probabilities of several choices. It averages Dirichlet posteriors with different
 * rates of exponential forgetting, weighted by predictive likelihood with fixed-share switching.
 * The rates are part of the state, so a restored learner keeps those that it began with.
 *
 * <p>Among many choices with one prior it keeps counts only for those that have occurred.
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

  /** A draw shares out the choices that have not occurred until this little is left for them. */
  private static final double NEGLIGIBLE = 1e-4;

  private final double[] prior;

  /** The choices that the counts are of; null if they are of all. */
  @Stored private long @Nullable [] listed;

  @Stored private List<Memory> memories = new ArrayList<>();
  @Stored private Weights memoryWeights;
  @Stored private double last = Double.NaN;
  @Stored private long observations;

  /** The prior is a count for each choice, which may be a fraction. */
  public ShareLearner(double[] prior, boolean drifts) {
    this(prior, Arrays.copyOf(MEMORY_SECONDS, drifts ? MEMORY_SECONDS.length : 1));
  }

  /** Has it keep counts only for the choices that occur. It must be new, and its prior even. */
  public ShareLearner sparse() {
    listed = new long[0];
    memories.forEach(memory -> memory.counts = new double[0]);
    return this;
  }

  /** The place of a choice among the counts. It gets one if it has none. */
  int slot(int choice) {
    long[] before = listed;
    if (before == null) {
      return choice;
    }
    for (int i = 0; i < before.length; i++) {
      if (before[i] == choice) {
        return i;
      }
    }
    listed = LongStream.concat(Arrays.stream(before), LongStream.of(choice)).toArray();
    memories.forEach(memory -> memory.counts = Arrays.copyOf(memory.counts, before.length + 1));
    return before.length;
  }

  /** The prior count of all choices that have no place among the counts. */
  double unlistedPrior() {
    return listed == null ? 0 : prior[0] * (prior.length - listed.length);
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
    int slot = slot(choice);
    double seconds = time > last ? time - last : 0;
    double[] logLikelihoods = new double[memories.size()];
    for (int m = 0; m < logLikelihoods.length; m++) {
      Memory memory = memories.get(m);
      double kept = Math.exp(-Math.min(1 / MIN_MEMORY, seconds / memory.seconds));
      double[] seen = memory.counts;
      double total = unlistedPrior();
      for (int i = 0; i < seen.length; i++) {
        seen[i] = seen[i] < 1e-12 ? 0 : kept * seen[i];
        total += prior[i] + seen[i];
      }
      logLikelihoods[m] = Math.log((prior[choice] + seen[slot]) / total);
      seen[slot]++;
    }
    double[] switchRates = new double[logLikelihoods.length];
    Arrays.fill(switchRates, SWITCH_RATE / switchRates.length);
    memoryWeights = memoryWeights.times(logLikelihoods, 1).shared(switchRates);
    last = time;
    observations++;
  }

  /** The posterior of the shares, which stay as they are over a horizon. */
  public Posterior<double[]> posterior() {
    return shares().map((horizon, shares) -> shares.dense(prior.length));
  }

  /** The same, in a size that follows the choices that have occurred. */
  public Posterior<Shares> shares() {
    ShareLearner now = copy();
    return Posterior.of("shares", observations, horizon -> now::draw, horizon -> now.mean());
  }

  private Shares mean() {
    double[] counts = memories.get(memoryWeights.heaviest()).counts;
    if (listed == null) {
      return Shares.of(dirichlet(prior.length, i -> prior[i] + counts[i], count -> count));
    }
    double total = prior[0] * prior.length + Arrays.stream(counts).sum();
    return new Shares(
        choices(counts.length),
        Arrays.stream(counts).map(count -> count / total).toArray(),
        counts.length,
        prior[0] / total);
  }

  /**
   * The choices that have not occurred get one share together. It is split among them in
   * size-biased order, by breaking sticks (Pitman, 1996).
   */
  private Shares draw(RandomStream random) {
    double[] counts = memories.get(memoryWeights.pick(random)).counts;
    int known = counts.length;
    if (known == prior.length) {
      return new Shares(
          choices(known), dirichlet(known, i -> prior[i] + counts[i], random::gamma), known, 0);
    }
    double[] shares =
        dirichlet(
            known + 1, i -> i < known ? prior[0] + counts[i] : unlistedPrior(), random::gamma);
    int[] choices = choices(known + 1);
    for (int last = known; ; last++) {
      choices[last] = another(choices, last, random);
      int others = prior.length - last - 1;
      if (shares[last] < NEGLIGIBLE || others == 0) {
        return new Shares(choices, shares, known, 0);
      }
      double own = random.gamma(prior[0] + 1);
      double rest = shares[last] * (1 - own / (own + random.gamma(others * prior[0])));
      choices = Arrays.copyOf(choices, last + 2);
      shares = Arrays.copyOf(shares, last + 2);
      shares[last] -= rest;
      shares[last + 1] = rest;
    }
  }

  /** A random choice that is not among the first so many. */
  private int another(int[] taken, int count, RandomStream random) {
    while (true) {
      int choice = random.below(prior.length);
      int i = 0;
      while (i < count && taken[i] != choice) {
        i++;
      }
      if (i == count) {
        return choice;
      }
    }
  }

  private int[] choices(int length) {
    int[] choices = new int[length];
    long[] known = listed;
    Arrays.setAll(choices, i -> known == null || i >= known.length ? i : (int) known[i]);
    return choices;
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
    memories.forEach(
        memory ->
            memory.counts =
                Arrays.copyOf(memory.counts, listed == null ? prior.length : listed.length));
  }
}
