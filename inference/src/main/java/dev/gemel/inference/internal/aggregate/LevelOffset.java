package dev.gemel.inference.internal.aggregate;

import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Finds the level of a station whose arrivals and completions are counted, and whose level is not.
 * The counts give the level but for the number that it held at first.
 *
 * <p>Under the right offset, busy time less the mean service times the completions is uncorrelated
 * with the arrivals of the last few services, since each customer adds as much to the one as to the
 * other (Little's law). The likelihood is the normal one of that moment, with its variance from
 * batches (Anderson and Rubin, 1949). A level that keeps coming back to its lowest value is taken
 * to be empty there.
 */
public final class LevelOffset {
  private static final int MIN_WINDOWS = 12;

  /** The length of a window of arrivals, in mean services. Few last longer. */
  private static final double WINDOW = 5;

  /** Arrivals are measured from their mean over so many windows to each side. */
  private static final int REACH = 15;

  private static final int WINDOWS_A_BATCH = 3;
  private static final int STEPS = 200;
  private static final double EMPTY_SHARE = 0.03;
  private static final int EMPTY_COUNT = 8;

  /** The counts between two readings, and the servers on duty. */
  public record Flows(
      double from, double until, double arrivals, double completed, double servers) {}

  /**
   * The level before the first period.
   *
   * @param serviceSd that of the log of the mean service, which the doubt about it causes
   */
  public record Estimate(double offset, double serviceSd) {}

  private final List<Flows> periods;
  private final double[] net;
  private final double lowest;
  private final double completed;

  private LevelOffset(List<Flows> periods) {
    this.periods = periods;
    net = new double[periods.size() + 1];
    for (int i = 0; i < periods.size(); i++) {
      net[i + 1] = net[i] + periods.get(i).arrivals - periods.get(i).completed;
    }
    lowest = StatUtils.min(net);
    completed = periods.stream().mapToDouble(Flows::completed).sum();
  }

  /** The periods follow one another. Empty if nothing has been completed. */
  public static Optional<Estimate> of(List<Flows> periods) {
    LevelOffset fit = new LevelOffset(periods);
    return fit.completed > 0 ? Optional.of(fit.estimate()) : Optional.empty();
  }

  private Estimate estimate() {
    long atLowest = Arrays.stream(net).filter(level -> level == lowest).count();
    if (atLowest >= Math.max(EMPTY_COUNT, EMPTY_SHARE * net.length)) {
      return new Estimate(-lowest, 0);
    }
    double seconds = periods.get(periods.size() - 1).until - periods.get(0).from;
    int longest = Math.max(1, periods.size() / MIN_WINDOWS);
    // Where nobody queues, the level's variance is its mean.
    double level = Math.max(StatUtils.mean(net) - lowest, StatUtils.variance(net));
    Estimate estimate = new Estimate(level - StatUtils.mean(net), 0);
    for (int round = 0; round < 2; round++) {
      double service = StatUtils.sum(busy(estimate.offset)) / completed;
      estimate =
          given(
              (int) Math.min(longest, 1 + Math.ceil(WINDOW * service * periods.size() / seconds)));
    }
    return estimate;
  }

  /** For each period, the arrivals of the window that it ends, less those to expect there. */
  private double[] surprises(int window) {
    double[] arrived = new double[periods.size() + 1];
    for (int i = 0; i < periods.size(); i++) {
      arrived[i + 1] = arrived[i] + periods.get(i).arrivals;
    }
    double[] surprises = new double[periods.size()];
    for (int i = window - 1; i < surprises.length; i++) {
      int from = Math.max(0, i - REACH * window);
      int until = Math.min(surprises.length, i + REACH * window);
      surprises[i] =
          arrived[i + 1]
              - arrived[i + 1 - window]
              - window * (arrived[until] - arrived[from]) / (until - from);
    }
    return surprises;
  }

  /** The grid is even in the log of the mean level, which is also the prior. */
  private Estimate given(int window) {
    double[] surprises = surprises(window);
    double least = Math.max(0.05, StatUtils.mean(net) - lowest);
    double servers = periods.stream().mapToDouble(Flows::servers).max().orElseThrow();
    double most =
        Math.max(1.01 * least, Math.min(least + servers, 10 * (least + StatUtils.variance(net))));
    double[] offsets = new double[STEPS];
    double[] services = new double[STEPS];
    double[] logs = new double[STEPS];
    for (int i = 0; i < STEPS; i++) {
      offsets[i] = least * Math.pow(most / least, (double) i / STEPS) - least - lowest;
      double[] busy = busy(offsets[i]);
      services[i] = Math.log(Math.max(1e-9, StatUtils.sum(busy)) / completed);
      logs[i] = logLikelihood(busy, Math.exp(services[i]), surprises, WINDOWS_A_BATCH * window);
    }
    Weights weights = Weights.ofLogs(logs);
    double mean = weights.mean(i -> services[i]);
    int nearest =
        Weights.ofLogs(Arrays.stream(services).map(log -> -Math.abs(log - mean)).toArray())
            .heaviest();
    return new Estimate(
        offsets[nearest], Math.sqrt(weights.mean(i -> Math.pow(services[i] - mean, 2))));
  }

  private double[] busy(double offset) {
    double[] busy = new double[periods.size()];
    for (int i = 0; i < busy.length; i++) {
      Flows it = periods.get(i);
      busy[i] =
          (it.until - it.from)
              * (Math.min(offset + net[i], it.servers) + Math.min(offset + net[i + 1], it.servers))
              / 2;
    }
    return busy;
  }

  private double logLikelihood(double[] busy, double service, double[] surprises, int batch) {
    double[] sums = new double[(busy.length + batch - 1) / batch];
    for (int i = 0; i < busy.length; i++) {
      sums[i / batch] += surprises[i] * (busy[i] - service * periods.get(i).completed);
    }
    double squares = StatUtils.sumSq(sums);
    return squares > 0 ? -Math.pow(StatUtils.sum(sums), 2) / (2 * squares) : 0;
  }
}
