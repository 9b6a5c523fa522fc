package dev.gemel.inference.internal.degradation;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Prior;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The units in which a fleet's wear is modelled, and with them its prior.
 *
 * @param fresh about what a new machine reads
 * @param failsAt what a machine reads when it fails; it may be above or below that
 * @param life a guess of the mean life, in seconds
 * @param lifeSd that of the log of the guess
 */
record WearScale(double fresh, double failsAt, double life, double lifeSd) implements Prior {
  /** From 0 when new to 1 at failure. */
  double share(double value) {
    return (value - fresh) / (failsAt - fresh);
  }

  /** In the order of {@link WearModel}'s parameters. */
  private double[] means() {
    return new double[] {
      0, 0.7, 0, Math.log(0.2), Math.log(0.05), Math.log(0.1), Math.log(0.01), 0, 0, Math.log(0.3)
    };
  }

  private double[] sds() {
    return new double[] {1.5, 1.2, lifeSd, 0.7, 1.3, 1.2, 1.8, 0.1, 0.1, 1.2};
  }

  @Override
  public double[] sample(RandomStream random) {
    double[] point = means();
    double[] sds = sds();
    Arrays.setAll(point, i -> point[i] + sds[i] * random.normal());
    return point;
  }

  @Override
  public double at(double[] point) {
    return -StatUtils.sumSq(MathArrays.ebeDivide(MathArrays.ebeSubtract(point, means()), sds()))
        / 2;
  }
}
