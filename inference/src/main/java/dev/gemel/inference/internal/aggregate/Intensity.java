package dev.gemel.inference.internal.aggregate;

import java.util.List;

/**
 * One draw of a rate over a horizon, as it depends on signals.
 *
 * @param levels in each step, with the signals at their {@code means}
 * @param slopes of the log rate, for one unit of each signal
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
public record Intensity(double[] levels, double[] means, double[] slopes) {
  public static Intensity of(double[] levels) {
    return new Intensity(levels, new double[0], new double[0]);
  }

  /** The rate in each step, given each signal's path. Its spread around that is taken as normal. */
  public double[] given(List<SignalLearner.SignalPath> signals) {
    double[] rates = new double[levels.length];
    for (int step = 0; step < rates.length; step++) {
      double log = 0;
      for (int j = 0; j < slopes.length; j++) {
        double own = signals.get(j).values()[step] - means[j];
        log +=
            Double.isNaN(own) ? 0 : slopes[j] * (own + slopes[j] * signals.get(j).variance() / 2);
      }
      rates[step] = levels[step] * Math.exp(Math.max(-7, Math.min(7, log)));
    }
    return rates;
  }
}
