package dev.gemel.inference.fit;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.mcmc.Marginal;
import dev.gemel.inference.sample.SurvivalCurve;
import dev.gemel.inference.smc.LogDensity;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A finished fit, with the score of each observation, which comparisons between fits need. */
record ScoredFit(Fit fit, LeaveOneOut scores) {
  /** Up to this many distinct observations, the maximum is refined on the exact likelihood. */
  private static final int MAX_EXACT_SEARCH = 3000;

  /** A family whose Akaike score is below {@code threshold} gets fewer draws. */
  static ScoredFit of(
      ModeSearch search, double threshold, WeightedSample shared, SurvivalCurve curve, long seed) {
    FitPosterior target = search.target();
    Form form = target.form;
    boolean thorough = search.akaikeScore() >= threshold;
    Chains scores = search.sample(thorough, seed);
    double[] best = maximum(search, scores);
    LaplaceApproximation found = LaplaceApproximation.from(best, target, ModeSearch.TOLERANCE);
    if (found.logDensity() > search.top().logDensity() + 1) {
      // The sampler found a higher mode than the search, so it started from a poor approximation.
      return of(search.with(found), threshold, shared, curve, seed);
    }
    double exact = target.logLikelihood(best, target.exact);
    WeightedSample nodes = form.isDiscrete() ? target.nodes : shared;
    double correction = exact - target.logLikelihood(best, nodes);
    LeaveOneOut loo =
        new LeaveOneOut(target, nodes, scores, correction, thorough, RandomStream.derive(seed, -1));
    if (!Double.isFinite(exact + loo.summary.elpd())) {
      throw new IllegalArgumentException("some value is too unlikely under it to be scored");
    }
    Map<String, ToDoubleFunction<double[]>> quantities = new LinkedHashMap<>();
    IntStream.range(0, target.dimension())
        .forEach(i -> quantities.put(form.parameters().get(i).name(), values -> values[i]));
    quantities.putAll(form.restatements());
    Chains draws = scores.map(target::parameters);
    Map<String, Double> mle = new LinkedHashMap<>();
    Map<String, Marginal> posterior = new LinkedHashMap<>();
    quantities.forEach(
        (name, quantity) -> {
          mle.put(name, quantity.applyAsDouble(target.parameters(best)));
          posterior.put(name, draws.marginal(quantity));
        });
    return new ScoredFit(
        new Fit(
            form,
            Collections.unmodifiableMap(mle),
            exact + target.exact.total(target.exact::logJacobian),
            target.isAtLimit(best),
            draws,
            Collections.unmodifiableMap(posterior),
            draws.marginal(values -> form.of(values).mean()),
            thorough,
            loo.summary,
            GoodnessOfFit.of(target, best, RandomStream.of(seed, -2)),
            List.copyOf(PredictiveChecks.of(target, scores, curve))),
        loo);
  }

  /** The scores of greatest likelihood, sought from the posterior's mode and from its best draw. */
  private static double[] maximum(ModeSearch search, Chains scores) {
    FitPosterior target = search.target();
    double tolerance = target.dimension() <= 3 ? 1e-9 : 1e-3;
    LogDensity likelihood = likelihood(target, target.nodes);
    double[] start = search.top().point();
    LaplaceApproximation best = LaplaceApproximation.from(start, likelihood, tolerance);
    if (!target.form.isSmooth()) {
      double[] logLikelihoods =
          IntStream.range(0, scores.size())
              .mapToDouble(i -> likelihood.at(scores.draw(i)))
              .toArray();
      LaplaceApproximation other =
          LaplaceApproximation.from(
              scores.draw(Weights.ofLogs(logLikelihoods).heaviest()), likelihood, tolerance);
      best = other.logDensity() > best.logDensity() ? other : best;
    }
    if (target.dimension() <= 3 && target.exact.list().size() <= MAX_EXACT_SEARCH) {
      best = LaplaceApproximation.from(best.point(), likelihood(target, target.exact), tolerance);
    }
    return best.point();
  }

  /** With a quadratic penalty beyond the edge, so that a search can move along it. */
  private static LogDensity likelihood(FitPosterior target, WeightedSample cells) {
    return scores -> {
      double beyond =
          Arrays.stream(scores)
              .map(score -> Math.pow(Math.max(0, Math.abs(score) - FitPosterior.EDGE), 2))
              .sum();
      return target.logLikelihood(scores, cells) - beyond;
    };
  }
}
