package dev.gemel.twin.internal.sensor;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The exact posterior of an M/M/c queue's log mean gap and log mean service, from head counts. */
final class BirthDeath {
  private static final int STATES = 60;
  private static final int SIDE = 41;

  private final List<double[]> grid = new ArrayList<>();
  private final Weights weights;

  /** The grid reaches a factor of e^{@code reach} either side of the priors' medians. */
  BirthDeath(
      int[] counts, double every, int servers, Lognormal gap, Lognormal service, double reach) {
    double[] logs = new double[SIDE * SIDE];
    for (int i = 0; i < SIDE; i++) {
      for (int j = 0; j < SIDE; j++) {
        double[] point = {
          gap.mu() + reach * (2.0 * i / (SIDE - 1) - 1),
          service.mu() + reach * (2.0 * j / (SIDE - 1) - 1)
        };
        Map<Integer, double[]> rows = new HashMap<>();
        double log =
            -(Math.pow((point[0] - gap.mu()) / gap.sigma(), 2)
                    + Math.pow((point[1] - service.mu()) / service.sigma(), 2))
                / 2;
        for (int t = 1; t < counts.length; t++) {
          log +=
              Math.log(
                  rows.computeIfAbsent(
                          counts[t - 1],
                          from ->
                              after(
                                  from,
                                  every / Math.exp(point[0]),
                                  every / Math.exp(point[1]),
                                  servers))[counts[t]]);
        }
        logs[grid.size()] = log;
        grid.add(point);
      }
    }
    weights = Weights.ofLogs(logs);
  }

  double mean(int parameter) {
    return weights.mean(i -> grid.get(i)[parameter]);
  }

  double sd(int parameter) {
    double mean = mean(parameter);
    return Math.sqrt(weights.mean(i -> Math.pow(grid.get(i)[parameter] - mean, 2)));
  }

  /** The chance of each count one unit of time on, by uniformisation. */
  private static double[] after(int from, double birth, double death, int servers) {
    double rate = birth + servers * death;
    double[] now = new double[STATES];
    double[] sum = new double[STATES];
    now[from] = 1;
    double poisson = Math.exp(-rate);
    for (int jumps = 1; jumps < 20 + 3 * rate; jumps++) {
      double[] next = new double[STATES];
      for (int n = 0; n < STATES; n++) {
        sum[n] += poisson * now[n];
        double down = Math.min(n, servers) * death;
        next[Math.min(STATES - 1, n + 1)] += now[n] * birth / rate;
        next[Math.max(0, n - 1)] += now[n] * down / rate;
        next[n] += now[n] * (1 - (birth + down) / rate);
      }
      now = next;
      poisson *= rate / jumps;
    }
    return sum;
  }
}
