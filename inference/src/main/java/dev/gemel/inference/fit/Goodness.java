package dev.gemel.inference.fit;

/**
 * The Kolmogorov-Smirnov and Anderson-Darling statistics of the maximum-likelihood fit, with their
 * p-values. These allow for the parameters having been fitted, except under censoring, where they
 * are conservative.
 */
public record Goodness(double ks, double ksPValue, double ad, double adPValue) {}
