package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Learns the shares of several choices. Each of a few Dirichlet posteriors forgets at its own
 * speed, from never to a quarter of an hour, and they are weighted by predictive likelihood.
 */
public final class ShareLearner extends Stateful<ShareLearner> {
  private static final double[] MEMORY_SECONDS = {
    Double.POSITIVE_INFINITY, 30 * 86_400, 4 * 86_400, 12 * 3600, 2 * 3600, 900
  };
  private static final double SWITCH_RATE = 1e-4;

  /** No memory is shorter than this many choices, or a slow stream would be forgotten whole. */
  private static final double MIN_MEMORY = 20;

  private final double[] prior;
  private final double[][] counts;
  private final double[] switchRates;
  private Weights trust;
  private double last = Double.NaN;
  private long observations;

  /** The prior is a count for each choice, which may be a fraction. */
  public ShareLearner(double[] prior, boolean drifts) {
    this.prior = prior.clone();
    counts = new double[drifts ? MEMORY_SECONDS.length : 1][prior.length];
    double[] logs = new double[counts.length];
    switchRates =
        DoubleStream.generate(() -> SWITCH_RATE / logs.length).limit(logs.length).toArray();
    logs[0] = Math.log(counts.length);
    trust = Weights.ofLogs(logs);
  }

  @Override
  public ShareLearner copy() {
    return new ShareLearner(this);
  }

  private ShareLearner(ShareLearner other) {
    prior = other.prior;
    counts = Arrays.stream(other.counts).map(double[]::clone).toArray(double[][]::new);
    switchRates = other.switchRates;
    trust = other.trust;
    last = other.last;
    observations = other.observations;
  }

  public void observe(double time, int choice) {
    double seconds = time > last ? time - last : 0;
    double[] logChances = new double[counts.length];
    for (int memory = 0; memory < counts.length; memory++) {
      double kept = Math.exp(-Math.min(1 / MIN_MEMORY, seconds / MEMORY_SECONDS[memory]));
      double[] seen = counts[memory];
      double total = 0;
      for (int i = 0; i < seen.length; i++) {
        seen[i] = seen[i] < 1e-12 ? 0 : kept * seen[i];
        total += prior[i] + seen[i];
      }
      logChances[memory] = Math.log((prior[choice] + seen[choice]) / total);
      seen[choice]++;
    }
    trust = trust.times(logChances, 1).shared(switchRates);
    last = time;
    observations++;
  }

  /** The posterior of the shares, which stay as they are over a horizon. */
  public Posterior<double[]> posterior() {
    ShareLearner now = new ShareLearner(this);
    return Posterior.of(
        "shares",
        observations,
        horizon -> random -> now.shares(now.trust.pick(random), random::gamma),
        horizon -> now.shares(now.trust.heaviest(), count -> count));
  }

  private double[] shares(int memory, DoubleUnaryOperator weightOfCount) {
    double[] weights = new double[prior.length];
    Arrays.setAll(
        weights,
        i -> weightOfCount.applyAsDouble(prior[i] + counts[memory][i]) + Double.MIN_NORMAL);
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("last", last)
        .put("observations", observations)
        .put("trust", trust.save())
        .put("counts", Arrays.stream(counts).flatMapToDouble(Arrays::stream).toArray());
  }

  @Override
  public void restore(Saved saved) {
    last = saved.number("last");
    observations = saved.whole("observations");
    trust = Weights.restore(saved.part("trust"));
    double[] all = saved.numbers("counts");
    Arrays.setAll(
        counts,
        memory -> Arrays.copyOfRange(all, memory * prior.length, (memory + 1) * prior.length));
  }
}
