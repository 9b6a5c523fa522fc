package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** A random walk seen through noise, whose likelihood the Kalman filter gives exactly. */
record LocalLevel(double noise, double drift) implements StateSpaceModel<Double, Double> {
  static final LocalLevel NILE = new LocalLevel(15099, 1469.1);

  /** From the logs of the two variances. */
  static LocalLevel of(double[] logs) {
    return new LocalLevel(Math.exp(logs[0]), Math.exp(logs[1]));
  }

  @Override
  public Double initial(RandomStream random) {
    return 1000 + Math.sqrt(Math.max(0, 1e5 - drift)) * random.normal();
  }

  @Override
  public UnaryOperator<Double> transition(Double observation, RandomStream random) {
    return level -> level + Math.sqrt(drift) * random.normal();
  }

  @Override
  public double logLikelihood(Double level, Double observation) {
    return logNormal(observation - level, noise);
  }

  List<Double> simulate(int length, long seed) {
    RandomStream random = RandomStream.of(seed);
    return DoubleStream.iterate(900, level -> level + Math.sqrt(drift) * random.normal())
        .limit(length)
        .mapToObj(level -> level + Math.sqrt(noise) * random.normal())
        .toList();
  }

  double kalman(List<Double> series) {
    double mean = 1000;
    double variance = 1e5;
    double logLikelihood = 0;
    for (double y : series) {
      logLikelihood += logNormal(y - mean, variance + noise);
      double gain = variance / (variance + noise);
      mean += gain * (y - mean);
      variance = (1 - gain) * variance + drift;
    }
    return logLikelihood;
  }

  private static double logNormal(double error, double variance) {
    return -0.5 * (Math.log(2 * Math.PI * variance) + error * error / variance);
  }
}
