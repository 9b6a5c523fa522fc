package dev.gemel.inference.internal.degradation;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;

/**
 * The Kalman filter of one machine's damage. Its drift is a constant of its own plus a deviation,
 * which is an Ornstein-Uhlenbeck process, and the damage also diffuses. Mutable.
 */
final class DamageFilter {
  /**
   * How damage grows, in seconds.
   *
   * @param rate the fleet's mean drift
   * @param spread the standard deviation of the constants
   * @param wander that of the deviation
   * @param memory the deviation's time constant
   * @param diffusion the variance that the damage gains in a second
   */
  record Growth(double rate, double spread, double wander, double memory, double diffusion) {}

  private final Growth growth;

  /** The means of the damage, the constant and the deviation, and their covariances. */
  double y;

  private double c;
  private double d;
  double yy;
  private double yc;
  private double yd;
  private double cc;
  private double cd;
  private double dd;

  DamageFilter(Growth growth) {
    this.growth = growth;
    c = growth.rate;
    cc = growth.spread * growth.spread;
    dd = growth.wander * growth.wander;
  }

  /** Takes a reading as the damage, with no word on the drift. */
  void place(double damage, double variance) {
    y = damage;
    yy = variance;
    yc = yd = 0;
  }

  void predict(double seconds) {
    double lost = -Math.expm1(-seconds / growth.memory);
    double kept = 1 - lost;
    double reach = growth.memory * lost;
    double variance = growth.wander * growth.wander;
    y += c * seconds + d * reach;
    d *= kept;
    yy = carried(seconds, reach) + added(seconds, lost);
    yc += seconds * cc + reach * cd;
    yd = kept * (yd + seconds * cd + reach * dd) + variance * reach * lost;
    cd *= kept;
    dd = kept * kept * dd + variance * (1 - kept * kept);
  }

  void update(double error, double total) {
    y += yy / total * error;
    c += yc / total * error;
    d += yd / total * error;
    cc -= yc * yc / total;
    cd -= yc * yd / total;
    dd -= yd * yd / total;
    double left = 1 - yy / total;
    yc *= left;
    yd *= left;
    yy *= left;
  }

  /** The variance of a later damage that comes from doubt about the present state. */
  private double carried(double seconds, double reach) {
    return yy
        + 2 * (seconds * yc + reach * yd + seconds * reach * cd)
        + seconds * seconds * cc
        + reach * reach * dd;
  }

  /** That which comes from chance until then. */
  private double added(double seconds, double lost) {
    double x = seconds / growth.memory;
    double integral = x < 1e-3 ? 2 * x * x * x / 3 : 2 * (x - lost) - lost * lost;
    return Math.pow(growth.wander * growth.memory, 2) * integral + growth.diffusion * seconds;
  }

  /**
   * The time until the damage is 1, under one draw of the present state. It is lognormal around the
   * time at which the mean gets there, with the damage's spread over its drift (the delta method),
   * and its variance multiplied by {@code inflation}.
   */
  Distribution passage(double inflation, RandomStream random) {
    double least = 0.01 * growth.rate;
    double way = Math.max(1e-4, 1 - y);
    double time = way / Math.max(least, c + d);
    for (int i = 0; i < 8; i++) {
      time =
          way / Math.max(least, c - d * growth.memory * Math.expm1(-time / growth.memory) / time);
    }
    double lost = -Math.expm1(-time / growth.memory);
    double drift = Math.max(least, c + d * (1 - lost));
    double doubt = inflation * Math.max(0, carried(time, growth.memory * lost)) / (drift * drift);
    double chance = inflation * added(time, lost) / (drift * drift) + 1e-12 * time * time;
    double median = Math.max(time, 0.4 * Math.sqrt(doubt + chance));
    double share = Math.log1p((doubt + chance) / (median * median)) / (doubt + chance);
    return new Lognormal(
        Math.log(median) + Math.sqrt(share * doubt) * random.normal(), Math.sqrt(share * chance));
  }

  /** The same for a new machine, with no draw. */
  static Distribution life(Growth growth, double way) {
    DamageFilter unknown = new DamageFilter(growth);
    double time = way / growth.rate;
    unknown.predict(time);
    return new Lognormal(
        Math.log(time) + Math.log1p(Math.pow(growth.spread / growth.rate, 2)) / 2,
        Math.sqrt(Math.log1p(unknown.yy / (way * way))));
  }
}
