package dev.gemel.inference.mcmc;

/**
 * The marginal posterior of one quantity, with convergence diagnostics.
 *
 * @param rHat the split R-hat: near 1 if all chains and their halves agree
 * @param effectiveSize how many independent draws would estimate the centre as precisely
 */
public record Marginal(
    double mean,
    double sd,
    double q05,
    double q50,
    double q95,
    double rHat,
    double effectiveSize) {}
