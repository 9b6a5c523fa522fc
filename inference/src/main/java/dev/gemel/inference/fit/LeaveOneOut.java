package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How well a posterior predicts each observation when that one is left out. */
final class LeaveOneOut {
  private static final double MAX_PARETO_K = 0.7;
  private static final double MIN_EFFECTIVE_DRAWS = 50;

  /** For each node, in the sample's own unit. */
  final double[] pointwise;

  final Loo summary;

  /**
   * Scores the nodes that all fits share.
   *
   * @param correction the exact log-likelihood less the nodes'
   */
  LeaveOneOut(
      FitPosterior target,
      WeightedSample nodes,
      Chains scores,
      double correction,
      boolean refit,
      long seed) {

    List<Distribution> draws = distributions(target, scores);
    pointwise = new double[nodes.list().size()];
    double size = nodes.size();
    double optimism = 0;
    double unreliable = 0;
    for (int i = 0; i < pointwise.length; i++) {
      WeightedObservation cell = nodes.list().get(i);
      double[] logs = logLikelihoods(target, draws, cell);
      Psis psis = Psis.of(logs);
      double value = psis.logPredictive();
      if (refit && setsABound(target, cell)) {
        value =
            Math.min(value, refitted(target, cell, logMean(logs), RandomStream.derive(seed, i)));
      } else if (psis.paretoK() > MAX_PARETO_K) {
        unreliable += cell.weight();
      }
      optimism += cell.weight() * (logMean(logs) - value);
      pointwise[i] = value + nodes.logJacobian(cell) + correction / size;
    }
    summary =
        new Loo(
            total(nodes, pointwise),
            error(nodes, pointwise),
            optimism,
            (int) Math.round(unreliable));
  }

  /** Importance sampling cannot reach the bounds that only this observation rules out. */
  private static boolean setsABound(FitPosterior target, WeightedObservation cell) {
    List<WeightedObservation> all = target.nodes.list();
    return target.form.hasFreeBounds()
        && cell.weight() == 1
        && (all.size() > 2 || target.nodes.size() == 2)
        && (all.stream().filter(other -> other.high() <= cell.high()).count() == 1
            || (!target.form.shifted()
                && all.stream().filter(other -> other.low() >= cell.low()).count() == 1));
  }

  /**
   * Where few draws allow the observation, its predictive density is the ratio of the marginal
   * likelihoods with and without it. If even the prior rules it out, it is scored as if one draw
   * allowed it.
   */
  private static double refitted(
      FitPosterior target, WeightedObservation node, double typical, long seed) {
    FitPosterior rest = target.without(node);
    ModeSearch without = ModeSearch.of(rest, RandomStream.of(seed));
    double[] logs = logLikelihoods(target, distributions(rest, without.sample(true, seed)), node);
    Weights allowing = Weights.ofLogs(logs);
    if (!allowing.impossible() && allowing.effectiveSize() >= MIN_EFFECTIVE_DRAWS) {
      return logMean(logs);
    }
    FitPosterior all = target.under(rest, node);
    double prior = rest.support.logProbabilityOf(all.support, target.form);
    return Double.isFinite(prior)
        ? prior
            + ModeSearch.of(all, RandomStream.of(seed, -1))
                .logEvidence(RandomStream.derive(seed, -2))
            - without.logEvidence(RandomStream.derive(seed, -3))
        : typical - Math.log(logs.length);
  }

  static List<Distribution> distributions(FitPosterior target, Chains scores) {
    return IntStream.range(0, scores.size())
        .mapToObj(scores::draw)
        .map(target::distribution)
        .toList();
  }

  private static double[] logLikelihoods(
      FitPosterior target, List<Distribution> draws, WeightedObservation cell) {
    return draws.stream()
        .mapToDouble(draw -> target.nodes.logLikelihoodOf(draw, target.form.isDiscrete(), cell))
        .toArray();
  }

  private static double logMean(double[] logs) {
    return Weights.ofLogs(logs).logTotal() - Math.log(logs.length);
  }

  static double total(WeightedSample nodes, double[] values) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> nodes.list().get(i).weight() * values[i])
        .sum();
  }

  /** The standard error of the total. */
  static double error(WeightedSample nodes, double[] values) {
    double n = nodes.size();
    double mean = total(nodes, values) / n;
    return Math.sqrt(
        n
            / (n - 1)
            * total(nodes, Arrays.stream(values).map(x -> (x - mean) * (x - mean)).toArray()));
  }
}
