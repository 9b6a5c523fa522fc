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
 * <p>Under the right offset, the busy time of a long batch less the mean service times its
 * completions is uncorrelated with its arrivals (Little's law). The likelihood is the normal one of
 * that moment, with its variance from the batches (Anderson and Rubin, 1949). A level that keeps
 * coming back to its lowest value is taken to be empty there.
 */
public final class LevelOffset {
  private static final int MIN_BATCHES = 12;
  private static final double SERVICES_A_BATCH = 12;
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
    Estimate rough = given(Math.max(1, periods.size() / MIN_BATCHES));
    double seconds = periods.get(periods.size() - 1).until - periods.get(0).from;
    double service = StatUtils.sum(busy(rough.offset)) / completed;
    double length = SERVICES_A_BATCH * service * periods.size() / seconds;
    return length < (double) periods.size() / MIN_BATCHES ? given((int) Math.ceil(length)) : rough;
  }

  /** The grid is even in the log of the mean level, which is also the prior. */
  private Estimate given(int batch) {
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
      logs[i] = logLikelihood(busy, Math.exp(services[i]), batch);
    }
    Weights weights = Weights.ofLogs(logs);
    double mean = weights.mean(i -> services[i]);
    int nearest =
        Weights.ofLogs(Arrays.stream(services).map(log -> -Math.abs(log - mean)).toArray())
            .heaviest();
    // The edges of a batch bias the moment by up to half a service in its length.
    return new Estimate(
        offsets[nearest],
        Math.hypot(
            Math.sqrt(weights.mean(i -> Math.pow(services[i] - mean, 2))),
            0.25 / SERVICES_A_BATCH));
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

  /** Differences between successive batches, so that slow drift in either is left out. */
  private double logLikelihood(double[] busy, double service, int batch) {
    double sum = 0;
    double squares = 0;
    double lastArrivals = Double.NaN;
    double lastError = 0;
    for (int from = 0; from + batch <= busy.length; from += batch) {
      double arrivals = 0;
      double error = 0;
      for (int i = from; i < from + batch; i++) {
        arrivals += periods.get(i).arrivals;
        error += busy[i] - service * periods.get(i).completed;
      }
      double product = from == 0 ? 0 : (arrivals - lastArrivals) * (error - lastError);
      sum += product;
      squares += product * product;
      lastArrivals = arrivals;
      lastError = error;
    }
    // Successive differences overlap, which makes the variance of their sum half as large again.
    return squares > 0 ? -sum * sum / (3 * squares) : 0;
  }
}
