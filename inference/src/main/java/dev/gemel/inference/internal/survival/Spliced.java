package dev.gemel.inference.internal.survival;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/**
 * A distribution up to a threshold, and an exponential tail beyond it.
 *
 * @param tail the chance of the tail
 * @param excess its mean beyond the threshold
 */
record Spliced(Distribution body, double tail, double threshold, double excess)
    implements Distribution {
  @Override
  public double mean() {
    return (1 - tail) * body.mean() + tail * (threshold + excess);
  }

  @Override
  public double variance() {
    double apart = threshold + excess - body.mean();
    return (1 - tail) * body.variance()
        + tail * excess * excess
        + tail * (1 - tail) * apart * apart;
  }

  @Override
  public double logDensity(double x) {
    return x > threshold
        ? logSurvival(x) - Math.log(excess)
        : Math.log1p(-tail) + body.logDensity(x);
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x > threshold
        ? Math.log(tail) - (x - threshold) / excess
        : Math.log1p(-(1 - tail) * body.cdf(x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    double beyond = Math.log(tail) - logSurvival;
    return beyond >= 0
        ? threshold + excess * beyond
        : body.quantile(Math.min(1, -Math.expm1(logSurvival) / (1 - tail)));
  }

  @Override
  public double sample(RandomStream random) {
    return inverseLogSurvival(-random.exponential());
  }
}
