package dev.gemel.inference.fit;

import java.util.function.DoubleUnaryOperator;

/** An observation, or a quadrature node for several, with its weight in a likelihood. */
record WeightedObservation(double low, double high, double weight) {
  boolean isValue() {
    return low == high;
  }

  /** The value, or the lower end unless that is open. */
  double place() {
    return Double.isInfinite(low) ? high : low;
  }

  WeightedObservation map(DoubleUnaryOperator function) {
    return new WeightedObservation(
        function.applyAsDouble(low), function.applyAsDouble(high), weight);
  }

  WeightedObservation withWeight(double other) {
    return new WeightedObservation(low, high, other);
  }
}
