package dev.gemel.inference.filter;

import org.apache.commons.math3.linear.RealVector;

/**
 * The normal approximation of a window's likelihood along one direction of the parameters: its log
 * is {@code slope * x - information * x * x / 2} at {@code x = direction · parameters - origin}.
 */
record DirectionalLikelihood(
    RealVector direction, double origin, double slope, double information) {

  /** The Kalman update. */
  MeanCovariance update(MeanCovariance belief) {
    RealVector gain = belief.covariance().operate(direction);
    double shrink = 1 + information * gain.dotProduct(direction);
    return new MeanCovariance(
        belief.mean().combine(1, (slope - information * centre(belief)) / shrink, gain),
        belief.covariance().subtract(gain.outerProduct(gain).scalarMultiply(information / shrink)));
  }

  /** The log marginal likelihood under a normal prior. */
  double logEvidence(MeanCovariance belief) {
    double variance = belief.covariance().operate(direction).dotProduct(direction);
    double centre = centre(belief);
    double gradient = slope - information * centre;
    double shrink = 1 + information * variance;
    return centre * (slope - information * centre / 2)
        + (gradient * gradient * variance / shrink - Math.log(shrink)) / 2;
  }

  private double centre(MeanCovariance belief) {
    return direction.dotProduct(belief.mean()) - origin;
  }
}
