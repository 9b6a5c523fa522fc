package dev.gemel.inference.fit;

/** An observation, or the stand-in for several, with the weight that it has in a likelihood. */
record WeightedObservation(double low, double high, double weight) {
  boolean isValue() {
    return low == high;
  }

  /** The value, or the lower end unless that is open. */
  double place() {
    return Double.isInfinite(low) ? high : low;
  }

  WeightedObservation withWeight(double other) {
    return new WeightedObservation(low, high, other);
  }
}
