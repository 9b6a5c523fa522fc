package dev.gemel.benchmarks.engine;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A benchmark's model: Poisson arrivals of some types, each of which visits some stations in turn
 * for Erlang times.
 *
 * @param shares the running sums of the types' shares
 * @param means by type and step
 */
@SuppressWarnings("ArrayRecordComponent")
record Shop(
    double gap, int[] servers, double[] shares, int[][] routes, double[][] means, int phases) {
  static final List<String> NAMES = List.of("mm1", "mm20", "mm1000", "jobshop");

  /** M/M/c at a load of 0.9, or the job shop of Law's "Simulation Modeling and Analysis". */
  static Shop named(String name) {
    if (name.equals("jobshop")) {
      return new Shop(
          0.25,
          new int[] {3, 2, 4, 3, 1},
          new double[] {0.3, 0.8, 1},
          new int[][] {{2, 0, 1, 4}, {3, 0, 2}, {1, 4, 0, 3, 2}},
          new double[][] {{0.5, 0.6, 0.85, 0.5}, {1.1, 0.8, 0.75}, {1.2, 0.25, 0.7, 0.9, 1}},
          2);
    }
    int servers = Integer.parseInt(name.substring(2));
    return new Shop(
        1,
        new int[] {servers},
        new double[] {1},
        new int[][] {{0}},
        new double[][] {{0.9 * servers}},
        1);
  }

  boolean isOneQueue() {
    return servers.length == 1;
  }

  double share(int type) {
    return shares[type] - (type == 0 ? 0 : shares[type - 1]);
  }

  int type(double uniform) {
    int type = 0;
    while (uniform > shares[type]) {
      type++;
    }
    return type;
  }

  /** The time in which so many arrivals and ends of service are expected. */
  double horizon(double events) {
    return events
        * gap
        / IntStream.range(0, routes.length)
            .mapToDouble(type -> share(type) * (1 + routes[type].length))
            .sum();
  }
}
