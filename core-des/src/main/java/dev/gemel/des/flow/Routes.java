package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;

/** Where entities go next: to stations, by index, or to the exit, each with a chance. */
public final class Routes {
  /** The target that leaves the network. */
  public static final int EXIT = -1;

  private final int[] targets;
  private final double[] cumulative;

  /** The shares need not sum to 1. */
  public Routes(int[] targets, double[] shares) {
    if (targets.length != shares.length
        || Arrays.stream(shares).anyMatch(share -> !(share >= 0))
        || !(Arrays.stream(shares).sum() > 0)) {
      throw new IllegalArgumentException(
          "routes need a share of 0 or more for each target, not " + Arrays.toString(shares));
    }
    this.targets = targets.clone();
    this.cumulative = RandomStream.cumulative(shares);
  }

  public static Routes to(int target) {
    return new Routes(new int[] {target}, new double[] {1});
  }

  int next(RandomStream random) {
    return targets.length == 1 ? targets[0] : targets[random.pick(cumulative)];
  }

  /** Adds to each station's inflow its share of {@code flow}. */
  void spread(double flow, double[] inflow) {
    double total = cumulative[targets.length - 1];
    for (int i = 0; i < targets.length; i++) {
      if (targets[i] != EXIT) {
        inflow[targets[i]] += flow * (cumulative[i] - (i == 0 ? 0 : cumulative[i - 1])) / total;
      }
    }
  }

  void requireWithin(int stations, String owner) {
    for (int target : targets) {
      if (target < EXIT || target >= stations) {
        throw new IllegalArgumentException(
            owner + " routes to station " + target + ", but there are " + stations);
      }
    }
  }
}
