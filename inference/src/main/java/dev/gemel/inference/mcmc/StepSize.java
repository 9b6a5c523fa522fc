package dev.gemel.inference.mcmc;

/** Dual averaging of the log step size, with the constants of Hoffman and Gelman (2014). */
final class StepSize {
  private final double target;
  private final double shrinkageTarget;
  private double log;
  private double meanLog;
  private double meanShortfall;
  private int count;

  StepSize(double first, double target) {
    this.target = target;
    log = Math.log(first);
    shrinkageTarget = log + Math.log(10);
  }

  void learn(double acceptance) {
    count++;
    meanShortfall += (target - acceptance - meanShortfall) / (count + 10);
    log = shrinkageTarget - Math.sqrt(count) / 0.05 * meanShortfall;
    meanLog += (log - meanLog) * Math.pow(count, -0.75);
  }

  double current() {
    return Math.exp(log);
  }

  double settled() {
    return Math.exp(meanLog);
  }
}
