package dev.gemel.inference.mcmc;

/**
 * The posterior of one number, and how far its draws can be trusted.
 *
 * @param rHat the split R-hat: near 1 if all chains and their halves agree
 * @param effectiveSize how many independent draws would place the centre as well
 */
public record Marginal(
    double mean,
    double sd,
    double q05,
    double q50,
    double q95,
    double rHat,
    double effectiveSize) {}
