package dev.gemel.inference.fit;

/**
 * A fit's leave-one-out score.
 *
 * @param elpd the sum over observations of the log predictive density given all the others
 * @param effectiveParameters the in-sample log predictive density less {@code elpd}
 * @param unreliable how many observations have a Pareto k above 0.7, and so an unreliable term
 */
public record Loo(double elpd, double standardError, double effectiveParameters, int unreliable) {}
