package dev.gemel.inference.internal.correction;

/**
 * Changes each quantile of a forecast. Its distance from the median is stretched, it is scaled, and
 * it is averaged with the same quantile of a reference forecast (Vincentization; Genest, 1992).
 * Quantiles keep their order and stay at 0 or above.
 *
 * @param pooling the weight of the reference
 */
public record QuantileCorrection(double scale, double stretch, double pooling) {
  public static final QuantileCorrection NONE = new QuantileCorrection(1, 1, 0);

  public double apply(double quantile, double median, double reference) {
    return (1 - pooling) * scale * Math.max(0, median + stretch * (quantile - median))
        + pooling * reference;
  }
}
