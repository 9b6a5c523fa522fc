package dev.gemel.app.internal.report;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.sample.FittedGroup;
import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.model.Fragment;
import dev.gemel.des.distribution.Family;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.fit.Fit;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The report of {@code gemel fit}. */
public final class FitReport {
  private static final int PLOTTED = 3;
  private static final int SHOWN = 10;

  private final Html html;
  private final SampleData data;

  private FitReport(String file, SampleData data) {
    html = new Html("Distributions fitted to " + file);
    this.data = data;
  }

  /** {@code warnings} are those about the file as a whole. */
  public static String html(
      String file, SampleData data, List<FittedGroup> groups, List<String> warnings) {
    FitReport report = new FitReport(file, data);
    report.warn(warnings);
    groups.forEach(report::group);
    report
        .html
        .text("h2", "Assumptions")
        .text(
            "p",
            "The values are independent, and come from one distribution that does not change; a"
                + " warning above says where the sample speaks against that. Why a value is"
                + " censored has nothing to do with its size.");
    return report.html.toString();
  }

  private void group(FittedGroup fitted) {
    html.text("h2", FitTables.heading(data, fitted.group()));
    Ranking ranking = fitted.ranking();
    if (ranking != null) {
      html.text("p class=\"verdict\"", FitTables.outcome(ranking));
    }
    warn(fitted.findings());
    RateProfile profile = fitted.group().profile();
    if (profile != null) {
      double per = FitTables.per(data, profile);
      String time =
          profile.daily()
              ? "hour of the day"
              : per == 1 ? "time" : (per > 3600 ? "days" : "hours") + " since the first arrival";
      html.element(
          "div class=\"plots\"",
          () ->
              html.figure(
                  FitPlots.profile(profile, time, FitTables.rateLabel(data, profile), per),
                  "The rate of arrivals, with its 90% interval. " + FitTables.dispersion(profile)));
    }
    SurvivalCurve curve = SurvivalCurve.wellObserved(fitted.group().sample());
    if (!fitted.empirical().isEmpty()) {
      html.text("h3", "empirical");
      plots(fitted, curve, fitted.input().empirical());
      html.table(FitTables.empirical(fitted));
    }
    if (ranking != null) {
      Optional<Fit> featured = ranking.recommended();
      featured.ifPresent(
          fit -> {
            html.text("h3", fit.family().label());
            fit(fitted, curve, fit);
          });
      ranking(ranking);
      Stream.concat(
              ranking.entries().stream().limit(PLOTTED).map(Ranking.Entry::fit),
              Stream.of(ranking.simplest()))
          .distinct()
          .filter(fit -> !featured.equals(Optional.of(fit)))
          .filter(Fit::thorough)
          .forEach(
              fit ->
                  folded(
                      "Plots and parameters of " + fit.family().label(),
                      () -> fit(fitted, curve, fit)));
    }
  }

  private void fit(FittedGroup fitted, SurvivalCurve curve, Fit fit) {
    if (fit.family() != Family.CONSTANT) {
      plots(fitted, curve, fitted.input().in(fit.family()));
    }
    html.element(
        "div class=\"tables\"",
        () -> {
          html.table(FitTables.parameters(fit));
          if (!fit.checks().isEmpty()) {
            html.table(FitTables.checks(fit));
          }
        });
    if (!fitted.group().sample().hasNegatives()) {
      html.text(
              "p", "In a model file" + (data.unit() == null ? ", if the values are seconds:" : ":"))
          .text("pre", Fragment.of(fit, requireNonNullElse(data.unit(), "s")));
    }
  }

  private void plots(FittedGroup fitted, SurvivalCurve curve, Doubt posterior) {
    Sample sample = fitted.group().sample();
    FitPlots plots =
        new FitPlots(
            data.name() + (data.unit() == null ? "" : " (" + data.unit() + ")"),
            sample,
            curve,
            posterior);
    String estimate =
        sample.censored() == 0
            ? "the sample"
            : sample.censored() == sample.rightCensored()
                ? "the Kaplan-Meier estimate"
                : "Turnbull's estimate";
    html.element(
        "div class=\"plots\"",
        () -> {
          html.figure(
              plots.histogram(false),
              "Histogram of "
                  + estimate
                  + ", without its farthest values. The line is the posterior median, and the band"
                  + " holds 90% of the posterior.");
          if (plots.isSkewed()) {
            html.figure(
                plots.histogram(true),
                "The same on a log scale, which shows the short values and the tail.");
          }
          html.figure(
              plots.quantiles(),
              "Q-Q plot. Where the fit is right, the dots follow the line; the outermost ones"
                  + " scatter by chance.");
          html.figure(
              plots.survival(),
              "Survival: the share of values above each point, in "
                  + estimate
                  + " (steps) and in the fit."
                  + (curve.reach() < 0.999
                      ? " The last "
                          + Math.round(100 * (1 - curve.reach()))
                          + "% lie where too few were still observed to show."
                      : ""));
        });
  }

  private void ranking(Ranking ranking) {
    List<List<String>> rows = FitTables.ranking(ranking);
    html.text("h3", "Ranking").table(rows.subList(0, Math.min(rows.size(), SHOWN + 1)));
    html.text(
        "p class=\"legend\"",
        "LOO is the log score on left-out values; higher is better, and a family less than two"
            + " standard errors behind may be as good. The weights give the best mixture of"
            + " families. A small KS or AD p-value says that the family differs from the sample, as"
            + " any does from a large one. R-hat near 1, a large ESS and no divergences say that"
            + " the posterior was sampled well; clear losers get few draws.");
    if (rows.size() > SHOWN + 1) {
      folded("All " + (rows.size() - 1) + " families", () -> html.table(rows));
    }
    if (!ranking.omitted().isEmpty()) {
      folded(
          "Families that were not fitted",
          () ->
              html.element(
                  "ul",
                  () ->
                      ranking
                          .omitted()
                          .forEach(
                              (family, reason) ->
                                  html.text("li", family.label() + ": " + reason))));
    }
  }

  private void folded(String summary, Runnable content) {
    html.element(
        "details",
        () -> {
          html.text("summary", summary);
          content.run();
        });
  }

  private void warn(List<String> warnings) {
    if (!warnings.isEmpty()) {
      html.element(
          "ul class=\"warnings\"", () -> warnings.forEach(warning -> html.text("li", warning)));
    }
  }
}
