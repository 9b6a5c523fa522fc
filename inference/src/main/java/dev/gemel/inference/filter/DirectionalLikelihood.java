package dev.gemel.inference.filter;

import org.apache.commons.math3.linear.RealVector;

/**
 * What a window of observations says of the parameters along one direction, as a normal likelihood:
 * its log is {@code slope * x - information * x * x / 2} at {@code x = direction · parameters -
 * origin}.
 */
record DirectionalLikelihood(
    RealVector direction, double origin, double slope, double information) {

  /** The Kalman update. */
  MeanCovariance teach(MeanCovariance belief) {
    RealVector gain = belief.covariance().operate(direction);
    double shrink = 1 + information * gain.dotProduct(direction);
    return new MeanCovariance(
        belief.mean().combine(1, (slope - information * centre(belief)) / shrink, gain),
        belief.covariance().subtract(gain.outerProduct(gain).scalarMultiply(information / shrink)));
  }

  /** The log of the likelihood's mean under a belief. */
  double logEvidence(MeanCovariance belief) {
    double variance = belief.covariance().operate(direction).dotProduct(direction);
    double centre = centre(belief);
    double pull = slope - information * centre;
    double shrink = 1 + information * variance;
    return centre * (slope - information * centre / 2)
        + (pull * pull * variance / shrink - Math.log(shrink)) / 2;
  }

  private double centre(MeanCovariance belief) {
    return direction.dotProduct(belief.mean()) - origin;
  }
}
