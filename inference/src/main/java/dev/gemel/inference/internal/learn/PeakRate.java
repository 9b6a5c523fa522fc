package dev.gemel.inference.internal.learn;

/**
 * The highest rate that a few arrivals in a row have shown.
 *
 * @param gap an exponential moving average of about five gaps; NaN before the first
 */
record PeakRate(double rate, double gap) {
  static final PeakRate NONE = new PeakRate(0, Double.NaN);

  /** No rate is drawn that is over this many times the peak. */
  static final double MARGIN = 10;

  PeakRate after(double next) {
    // A long gap is capped, so that it does not hide the burst that follows it.
    double mean = Double.isNaN(gap) ? next : gap + (Math.min(next, 10 * gap) - gap) / 5;
    return new PeakRate(Math.max(rate, 1 / mean), mean);
  }
}
