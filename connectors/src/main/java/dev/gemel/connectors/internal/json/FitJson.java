package dev.gemel.connectors.internal.json;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.sample.FittedGroup;
import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.model.Fragment;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.inference.fit.Fit;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.mcmc.Marginal;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds the JSON of fits. Numbers are in the sample's unit; one that is not finite is null. */
public final class FitJson {
  private FitJson() {}

  public static ObjectNode of(SampleData data, List<FittedGroup> fitted, List<String> warnings) {
    ObjectNode json =
        ResultJson.object()
            .put("n", fitted.stream().mapToInt(group -> group.group().sample().size()).sum())
            .put("values", data.name())
            .put("unit", data.unit());
    if (fitted.get(0).group().name().isEmpty()) {
      addGroup(json, fitted.get(0), data);
    } else {
      ObjectNode groups = json.putObject("groups");
      fitted.forEach(
          group ->
              ResultJson.addTexts(
                  addGroup(groups.putObject(group.group().name()), group, data),
                  "warnings",
                  group.findings()));
    }
    return ResultJson.addTexts(json, "warnings", warnings);
  }

  private static ObjectNode addGroup(ObjectNode json, FittedGroup fitted, SampleData data) {
    Sample sample = fitted.group().sample();
    json.put("n", sample.size())
        .put("censored", sample.censored())
        .put("resolution", sample.resolution());
    ArrayNode fits = json.putArray("fits");
    Ranking ranking = fitted.ranking();
    if (ranking != null) {
      ranking
          .entries()
          .forEach(entry -> addFit(fits.addObject(), entry, requireNonNullElse(data.unit(), "s")));
      json.put("simplest", ranking.simplest().family().label());
      json.put("recommended", ranking.recommended().map(fit -> fit.family().label()).orElse(null));
      ObjectNode omitted = json.putObject("omitted");
      ranking.omitted().forEach((family, reason) -> omitted.put(family.label(), reason));
    }
    if (!fitted.empirical().isEmpty()) {
      ObjectNode fit = fits.addObject().put("family", "empirical").putNull("max_log_likelihood");
      ObjectNode mle = fit.putObject("mle");
      Distribution estimate = fitted.input().empirical().estimate();
      FittedGroup.STATISTICS.forEach(
          (name, statistic) -> mle.put(name, statistic.applyAsDouble(estimate)));
      addPosterior(fit, fitted.empirical());
    }
    RateProfile profile = fitted.group().profile();
    if (profile != null) {
      ObjectNode arrivals =
          json.putObject("arrivals")
              .put("daily", profile.daily())
              .put("dispersion", finite(profile.dispersion()))
              .put("dispersion_p", finite(profile.pValue()))
              .put("constant_rate_p", finite(profile.pSteady()));
      ArrayNode periods = arrivals.putArray("profile");
      profile
          .periods()
          .forEach(
              period ->
                  periods
                      .addObject()
                      .put("from", period.from())
                      .put("to", period.to())
                      .put("rate", period.rate())
                      .put("q05", period.low())
                      .put("q95", period.high()));
    }
    return json;
  }

  private static void addFit(ObjectNode json, Ranking.Entry entry, String unit) {
    Fit fit = entry.fit();
    json.put("family", fit.family().label()).put("max_log_likelihood", fit.maxLogLikelihood());
    fit.mle().forEach(json.putObject("mle")::put);
    json.put("mle_at_limit", fit.atLimit());
    addPosterior(json, fit.posterior());
    json.set("mean", marginal(fit.mean()));
    json.putObject("loo")
        .put("elpd", fit.loo().elpd())
        .put("se", fit.loo().standardError())
        .put("behind", entry.behind())
        .put("behind_se", entry.standardError())
        .put("effective_parameters", fit.loo().effectiveParameters())
        .put("high_pareto_k", fit.loo().unreliable());
    json.put("stacking_weight", entry.weight());
    json.putObject("ks").put("statistic", fit.goodness().ks()).put("p", fit.goodness().ksPValue());
    json.putObject("anderson_darling")
        .put("statistic", finite(fit.goodness().ad()))
        .put("p", fit.goodness().adPValue());
    ObjectNode checks = json.putObject("predictive_checks");
    fit.checks()
        .forEach(
            check ->
                checks
                    .putObject(check.statistic())
                    .put("observed", check.observed())
                    .put("p", finite(check.pValue())));
    json.putObject("sampler")
        .put("method", fit.sampler())
        .put("draws", fit.draws().size())
        .put("r_hat", fit.rHat())
        .put("ess", fit.effectiveSize())
        .put("divergences", fit.draws().divergences());
    json.put("fragment", Fragment.of(fit, unit));
  }

  private static void addPosterior(ObjectNode json, Map<String, Marginal> marginals) {
    ObjectNode posterior = json.putObject("posterior");
    marginals.forEach(
        (name, marginal) ->
            posterior.set(
                name,
                marginal(marginal)
                    .put("r_hat", marginal.rHat())
                    .put("ess", marginal.effectiveSize())));
  }

  private static ObjectNode marginal(Marginal of) {
    return ResultJson.object()
        .put("mean", finite(of.mean()))
        .put("sd", finite(of.sd()))
        .put("q05", finite(of.q05()))
        .put("q50", finite(of.q50()))
        .put("q95", finite(of.q95()));
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
