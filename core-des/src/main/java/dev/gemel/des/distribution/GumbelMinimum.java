package dev.gemel.des.distribution;

import org.apache.commons.numbers.gamma.Digamma;

/** Gumbel's distribution of minima: the log of an exponential variable. */
final class GumbelMinimum extends Transformed {
  GumbelMinimum() {
    super(new Exponential(1));
  }

  @Override
  public double mean() {
    return Digamma.value(1);
  }

  @Override
  public double variance() {
    return Math.PI * Math.PI / 6;
  }

  @Override
  public double min() {
    return Double.NEGATIVE_INFINITY;
  }

  @Override
  double fromBase(double z) {
    return Math.log(z);
  }

  @Override
  double toBase(double x) {
    return Math.exp(x);
  }

  @Override
  double logSlope(double x) {
    return x;
  }
}
