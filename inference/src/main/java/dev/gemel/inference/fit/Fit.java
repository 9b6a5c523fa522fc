package dev.gemel.inference.fit;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.mcmc.Marginal;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * One family, fitted to a sample. All numbers are in the sample's unit.
 *
 * @param mle by parameter, followed by other usual forms of them, such as a gamma's rate
 * @param atLimit whether the likelihood still rose at the edge of the search, toward another family
 * @param draws of the form's parameters, in their order
 * @param posterior with the keys of {@code mle}
 * @param mean the posterior of the distribution's mean, which may be infinite
 * @param thorough false for a clearly worse family, which got few draws
 */
public record Fit(
    Form form,
    Map<String, Double> mle,
    double maxLogLikelihood,
    boolean atLimit,
    Chains draws,
    Map<String, Marginal> posterior,
    Marginal mean,
    boolean thorough,
    Loo loo,
    Goodness goodness,
    List<Check> checks) {
  public Family family() {
    return form.family();
  }

  /** The maximum-likelihood distribution. */
  public Distribution estimate() {
    return form.of(
        form.parameters().stream()
            .mapToDouble(parameter -> requireNonNull(mle.get(parameter.name())))
            .toArray());
  }

  /** "nuts" or "smc", or "exact" for a constant. */
  public String sampler() {
    return family() == Family.CONSTANT ? "exact" : form.isSmooth() ? "nuts" : "smc";
  }

  /** The largest of any parameter. */
  public double rHat() {
    return posterior.values().stream().mapToDouble(Marginal::rHat).max().orElseThrow();
  }

  /** The smallest of any parameter. */
  public double effectiveSize() {
    return posterior.values().stream().mapToDouble(Marginal::effectiveSize).min().orElseThrow();
  }

  /** The fit of a sample whose values are all equal. */
  static Fit constant(double value) {
    double[][] chain = Collections.nCopies(8, new double[] {value}).toArray(double[][]::new);
    Chains draws = new Chains(new double[][][] {chain}, 0);
    return new Fit(
        new Form(Family.CONSTANT, false),
        Map.of("value", value),
        0,
        false,
        draws,
        Map.of("value", draws.marginal(0)),
        draws.marginal(0),
        true,
        new Loo(0, 0, 0, 0),
        new Goodness(0, 1, 0, 1),
        List.of());
  }
}
