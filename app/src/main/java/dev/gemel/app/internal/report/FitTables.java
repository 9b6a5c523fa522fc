package dev.gemel.app.internal.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.sample.FittedGroup;
import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.model.Fragment;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.inference.fit.Fit;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.mcmc.Marginal;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import java.time.LocalTime;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/**
 * The tables and sentences of a fit, which the terminal and the report share. A table's first row
 * is its header.
 */
public final class FitTables {
  private FitTables() {}

  private static String recommendation(Ranking ranking) {
    Fit fit = ranking.recommended().orElse(null);
    if (fit == null) {
      return "Take none of these families: no fit has both converged and a finite mean. Use"
          + " --family empirical, or more data.";
    }
    boolean tied =
        ranking.entries().stream().anyMatch(entry -> entry.fit().equals(fit) && entry.isNearTie());
    DoubleFunction<String> shown =
        value -> Fragment.digits(value, fit.mean().q95() - fit.mean().q05());
    return "Take "
        + fit.family().label()
        + (tied
            ? ", the simplest of the sound fits that predict best"
            : ", since the fits that predict better have not converged or may have no finite mean")
        + ". Its mean is from "
        + shown.apply(fit.mean().q05())
        + " to "
        + shown.apply(fit.mean().q95())
        + ", with a chance of 90%.";
  }

  public static String heading(SampleData data, SampleData.Group group) {
    Sample sample = group.sample();
    return data.name()
        + (group.name().isEmpty() ? "" : " of " + group.name())
        + ": "
        + sample.size()
        + " values"
        + (data.unit() == null ? "" : " in " + data.unit())
        + (sample.censored() == 0 ? "" : ", " + sample.censored() + " of them censored")
        + (sample.resolution() == 0
            ? ""
            : ", taken as rounded to " + DurationText.figures(sample.resolution()));
  }

  public static List<List<String>> ranking(Ranking ranking) {
    return table(
        List.of(
            "family",
            "LOO",
            "behind",
            "its se",
            "weight",
            "max log-lik",
            "KS p",
            "AD p",
            "R-hat",
            "ESS",
            "div."),
        ranking.entries().stream()
            .map(
                entry -> {
                  Fit fit = entry.fit();
                  return List.of(
                      fit.family().label() + (fit.form().shifted() ? " + shift" : ""),
                      fixed(fit.loo().elpd(), 1),
                      fixed(entry.behind(), 1),
                      fixed(entry.standardError(), 1),
                      fixed(entry.weight(), 2),
                      fixed(fit.maxLogLikelihood(), 2),
                      fixed(fit.goodness().ksPValue(), 3),
                      fixed(fit.goodness().adPValue(), 3),
                      fixed(fit.rHat(), 2),
                      fixed(fit.effectiveSize(), 0),
                      "" + fit.draws().divergences());
                }));
  }

  public static String outcome(Ranking ranking) {
    String best = ranking.best().family().label();
    long ties = ranking.entries().stream().filter(Ranking.Entry::isNearTie).count() - 1;
    boolean both =
        ranking.entries().stream()
                .map(entry -> entry.fit().family().kind() == Family.Kind.DISCRETE)
                .distinct()
                .count()
            > 1;
    return recommendation(ranking)
        + " "
        + (ranking.entries().size() == 1
            ? best + " is the one family fitted."
            : best + " predicts left-out values best.")
        + (ties == 0
            ? ""
            : " The sample cannot tell it from " + (ties == 1 ? "one other." : ties + " others."))
        + (both
            ? " The values are whole numbers, so families of counts were tried too; --as counts or"
                + " --as durations settles it."
            : "");
  }

  public static List<List<String>> parameters(Fit fit) {
    Stream<List<String>> rows =
        fit.posterior().entrySet().stream()
            .map(
                entry ->
                    row(
                        entry.getKey(),
                        requireNonNull(fit.mle().get(entry.getKey())),
                        entry.getValue()));
    return table(
        header(fit.family().label()),
        fit.mle().containsKey("mean") && !fit.form().shifted()
            ? rows
            : Stream.concat(rows, Stream.of(row("(its mean)", fit.estimate().mean(), fit.mean()))));
  }

  public static List<List<String>> empirical(FittedGroup fitted) {
    Distribution estimate = fitted.input().empirical().estimate();
    return table(
        header("empirical"),
        fitted.empirical().entrySet().stream()
            .map(
                entry ->
                    row(
                        entry.getKey(),
                        requireNonNull(FittedGroup.STATISTICS.get(entry.getKey()))
                            .applyAsDouble(estimate),
                        entry.getValue())));
  }

  static List<List<String>> checks(Fit fit) {
    return table(
        List.of("statistic", "in the sample", "chance of a larger one", ""),
        fit.checks().stream()
            .map(
                check ->
                    List.of(
                        check.statistic(),
                        DurationText.figures(check.observed()),
                        fixed(check.pValue(), 3),
                        check.fails() ? "not reproduced" : "")));
  }

  public static List<List<String>> profile(
      SampleData data, SampleData.Group group, RateProfile profile) {
    double per = per(data, profile);
    return table(
        List.of("from", rateLabel(data, profile), "90% interval"),
        profile.periods().stream()
            .map(
                period ->
                    List.of(
                        profile.daily()
                            ? LocalTime.ofSecondOfDay((long) period.from()).toString()
                            : group.moment().apply(period.from()),
                        DurationText.figures(per * period.rate()),
                        DurationText.figures(per * period.low())
                            + " to "
                            + DurationText.figures(per * period.high()))));
  }

  /** The length of time that rates are given for. */
  static double per(SampleData data, RateProfile profile) {
    RateProfile.Period first = profile.periods().get(0);
    return !"s".equals(data.unit()) ? 1 : first.to() - first.from() > 2 * 86_400 ? 86_400 : 3600;
  }

  static String rateLabel(SampleData data, RateProfile profile) {
    return "arrivals per "
        + ("s".equals(data.unit())
            ? (per(data, profile) > 3600 ? "day" : "hour")
            : requireNonNullElse(data.unit(), "unit"));
  }

  public static String dispersion(RateProfile profile) {
    return Double.isNaN(profile.dispersion())
        ? "There are too few arrivals to test for overdispersion."
        : "Overdispersion: counts have "
            + fixed(profile.dispersion(), 2)
            + " times the variance of a Poisson process with this profile (p "
            + (profile.pValue() < 0.001 ? "< 0.001" : "= " + fixed(profile.pValue(), 3))
            + ").";
  }

  private static List<String> header(String family) {
    return List.of(family, "MLE", "posterior mean", "sd", "90% interval");
  }

  private static List<String> row(String name, double mle, Marginal posterior) {
    DoubleFunction<String> shown =
        value -> Fragment.digits(value, posterior.q95() - posterior.q05());
    return List.of(
        name,
        shown.apply(mle),
        Double.isFinite(posterior.mean()) ? shown.apply(posterior.mean()) : "",
        Double.isFinite(posterior.sd()) ? DurationText.figures(posterior.sd()) : "",
        shown.apply(posterior.q05()) + " to " + shown.apply(posterior.q95()));
  }

  private static List<List<String>> table(List<String> header, Stream<List<String>> rows) {
    return Stream.concat(Stream.of(header), rows).toList();
  }

  private static String fixed(double value, int decimals) {
    return Math.abs(value) < 1e12
        ? String.format(Locale.ROOT, "%." + decimals + "f", value)
        : DurationText.figures(value);
  }
}
