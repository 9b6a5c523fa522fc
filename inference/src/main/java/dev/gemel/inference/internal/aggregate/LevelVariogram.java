package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/**
 * The mean square of a level's second difference, {@code x(t + h) - 2 x(t) + x(t - h)}, for each
 * busy server of a station with Poisson arrivals and services of mean 1. Lags are in mean services.
 *
 * <p>Where nobody queues it is {@code 4 v(h) - v(2h)}, with {@code v(h) = 2 E[min(S, h)]} (Eick,
 * Massey and Whitt, 1993). Otherwise it comes from a long simulation with a fixed seed.
 */
final class LevelVariogram {
  private static final int STEPS_A_SERVICE = 16;
  private static final int[] LAGS = {1, 2, 3, 4, 6, 8, 11, 16, 22, 32, 45, 64, 90, 128, 256, 512};
  private static final int CUSTOMERS = 300_000;
  private static final int STRIDE = 4;

  private LevelVariogram() {}

  /** The service is Weibull or lognormal. */
  static DoubleUnaryOperator withoutQueue(Distribution service) {
    DoubleUnaryOperator first = lag -> 2 * limitedMean(service, lag);
    return lag -> 4 * first.applyAsDouble(lag) - first.applyAsDouble(2 * lag);
  }

  /** {@code E[min(S, limit)]} (Klugman, Panjer and Willmot, Loss Models, appendix A). */
  private static double limitedMean(Distribution service, double limit) {
    if (service instanceof Weibull weibull) {
      return RegularizedGamma.P.value(
          1 / weibull.shape(), Math.min(700, Math.pow(limit / weibull.scale(), weibull.shape())));
    }
    Lognormal own = (Lognormal) service;
    return own.cdf(limit * Math.exp(-own.sigma() * own.sigma())) + limit * (1 - own.cdf(limit));
  }

  /** At a first-come station with so many servers, of which {@code load} are busy on average. */
  static DoubleUnaryOperator withQueue(Distribution service, int servers, double load) {
    int[] levels = simulate(service, servers, load);
    double busy =
        Arrays.stream(levels).map(level -> Math.min(level, servers)).average().orElseThrow();
    double[] squares = new double[LAGS.length];
    for (int i = 0; i < LAGS.length; i++) {
      int lag = LAGS[i];
      squares[i] =
          IntStream.iterate(lag, t -> t + lag < levels.length, t -> t + STRIDE)
                  .mapToDouble(t -> levels[t + lag] - 2.0 * levels[t] + levels[t - lag])
                  .map(difference -> difference * difference)
                  .average()
                  .orElseThrow()
              / busy;
    }
    return lag -> {
      double steps = Math.min(lag * STEPS_A_SERVICE, LAGS[LAGS.length - 1]);
      int above = 0;
      while (LAGS[above] < steps) {
        above++;
      }
      double from = above == 0 ? 0 : LAGS[above - 1];
      double low = above == 0 ? 0 : squares[above - 1];
      return low + (squares[above] - low) * (steps - from) / (LAGS[above] - from);
    };
  }

  private static int[] simulate(Distribution service, int servers, double load) {
    RandomStream random = RandomStream.of(0);
    int length = (int) Math.max(2000, Math.min(CUSTOMERS / load, 40_000));
    int[] levels = new int[length * STEPS_A_SERVICE];
    PriorityQueue<Double> ends = new PriorityQueue<>();
    for (double time = 0; time < length - 1; time += random.exponential() / load) {
      double start = ends.size() < servers ? time : Math.max(time, ends.remove());
      double end = start + service.sample(random);
      ends.add(end);
      levels[(int) Math.ceil(time * STEPS_A_SERVICE)]++;
      levels[(int) Math.min(levels.length - 1, Math.ceil(end * STEPS_A_SERVICE))]--;
    }
    Arrays.parallelPrefix(levels, Integer::sum);
    return Arrays.copyOfRange(levels, 20 * STEPS_A_SERVICE, levels.length - 2 * STEPS_A_SERVICE);
  }
}
