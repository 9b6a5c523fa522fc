package dev.gemel.des.statistics;

/** Count, mean and spread of a series of values, by Welford's update. */
public final class Tally {
  private long count;
  private double mean;
  private double squares;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  public static Tally of(double... values) {
    Tally tally = new Tally();
    for (double value : values) {
      tally.add(value);
    }
    return tally;
  }

  public void add(double value) {
    double deviation = value - mean;
    mean += deviation / ++count;
    squares += deviation * (value - mean);
    min = Math.min(min, value);
    max = Math.max(max, value);
  }

  public long count() {
    return count;
  }

  public double sum() {
    return mean * count;
  }

  /** The mean; 0 when there are no values. */
  public double mean() {
    return mean;
  }

  /** The sample variance; 0 for fewer than two values. */
  public double variance() {
    return count < 2 ? 0 : squares / (count - 1);
  }

  public double sd() {
    return Math.sqrt(variance());
  }

  /** The standard error of the mean, if the values are independent. */
  public double standardError() {
    return count == 0 ? 0 : Math.sqrt(variance() / count);
  }

  public double min() {
    return min;
  }

  public double max() {
    return max;
  }
}
