package dev.gemel.connectors.internal.sample;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.distribution.Family;
import dev.gemel.inference.fit.Check;
import dev.gemel.inference.fit.Fit;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.sample.IidViolation;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.ArrayList;
import java.util.List;

/** What a user should know about a sample and its best fit, in words. */
public final class Findings {
  /** Values that spread by less than this share of their size are as good as a constant. */
  private static final double NEARLY_CONSTANT = 0.02;

  private Findings() {}

  public static List<String> ofSample(SampleData.Group group) {
    List<String> findings = new ArrayList<>();
    Sample sample = group.sample();
    IidViolation.in(sample).forEach(departure -> findings.add(describe(departure, group)));
    double[] seen = sample.seen();
    if (sample.censored() == 0
        && seen[seen.length - 1] - seen[0] <= 2 * NEARLY_CONSTANT * seen[0]) {
      findings.add(
          seen[0] == seen[seen.length - 1]
              ? "all " + seen.length + " values are equal, so a constant describes them"
              : "all values lie within 2% of "
                  + DurationText.figures((seen[0] + seen[seen.length - 1]) / 2)
                  + ", so a constant may be all that a model needs");
    }
    SurvivalCurve curve = sample.rightCensored() == 0 ? null : SurvivalCurve.wellObserved(sample);
    if (curve != null && curve.reach() < 0.9) {
      findings.add(
          "the sample shows the distribution only up to about "
              + DurationText.figures(curve.value(curve.size() - 1))
              + ", and "
              + Math.round(100 * (1 - curve.reach()))
              + "% of it lies beyond; its tail and its mean come from the family, not from the"
              + " data");
    }
    RateProfile profile = group.profile();
    if (profile != null && profile.pSteady() < 0.01) {
      findings.add(
          "the rate of arrivals is not constant ("
              + p(profile.pSteady())
              + "), so no one distribution of gaps describes them; 'arrivals: learn' follows a"
              + " changing rate");
    }
    if (profile != null && profile.pValue() < 0.01) {
      findings.add(
          "the arrivals are overdispersed: around their profile, counts have "
              + DurationText.figures(profile.dispersion())
              + " times the variance of a Poisson process ("
              + p(profile.pValue())
              + ")");
    }
    return findings;
  }

  private static String describe(IidViolation departure, SampleData.Group group) {
    String values = group.profile() == null ? "values" : "gaps";
    if (departure instanceof IidViolation.Trend trend) {
      return "trend: the "
          + values
          + (trend.correlation() > 0 ? " rise" : " fall")
          + " from first to last (rank correlation "
          + DurationText.figures(trend.correlation())
          + ", "
          + p(trend.pValue())
          + "); fit the recent part, or let the model learn this input";
    }
    if (departure instanceof IidViolation.ChangePoint change) {
      return "change point: the "
          + values
          + " are "
          + (change.rises() ? "larger" : "smaller")
          + " from about "
          + group.place().apply(change.index())
          + " ("
          + p(change.pValue())
          + "); fit the part after it, or let the model learn this input";
    }
    if (departure instanceof IidViolation.Autocorrelation memory) {
      return "autocorrelation: each of the "
          + values
          + " depends on the one before (rank correlation "
          + DurationText.figures(memory.correlation())
          + ", "
          + p(memory.pValue())
          + "); the fit takes them as independent, so its intervals and simulated queues may be"
          + " off";
    }
    if (departure instanceof IidViolation.TwoModes modes) {
      return "two modes"
          + (modes.onLogScale() ? " on a log scale" : "")
          + ", near "
          + DurationText.figures(modes.lower())
          + " and "
          + DurationText.figures(modes.upper())
          + ": the sample is bimodal and may mix two kinds of case; split it with --by, or use a"
          + " mixture";
    }
    if (departure instanceof IidViolation.Heap heap) {
      return Math.round(100 * heap.share())
          + "% of the "
          + values
          + " are exactly "
          + DurationText.figures(heap.value())
          + ", which no smooth family gives; if they were rounded, set --resolution, and if not,"
          + " consider --family empirical";
    }
    return "the values are sorted, so they cannot be checked for a trend, a change point or"
        + " autocorrelation";
  }

  public static List<String> ofRanking(Ranking ranking) {
    Fit best = ranking.recommended().orElse(ranking.best());
    String name = best.family().label();
    List<String> findings = new ArrayList<>();
    if (best.rHat() > 1.05
        || (best.effectiveSize() < 100 && best.family() != Family.CONSTANT)
        || best.draws().divergences() > 0) {
      findings.add(
          "the posterior of "
              + name
              + " is only roughly known (R-hat "
              + DurationText.figures(best.rHat())
              + ", effective size "
              + Math.round(best.effectiveSize())
              + ", divergences "
              + best.draws().divergences()
              + "); compare another --seed, or take a simpler family");
    }
    if (best.loo().unreliable() > 0) {
      findings.add(
          "the score of "
              + name
              + " is unsure: "
              + best.loo().unreliable()
              + " of the values sway its fit strongly (Pareto k above 0.7)");
    }
    List<String> failed =
        best.checks().stream().filter(Check::fails).map(Check::statistic).toList();
    if (best.goodness().adPValue() < 0.01 || !failed.isEmpty()) {
      findings.add(
          (best.equals(ranking.best()) ? "even " : "")
              + name
              + " differs from the sample (Anderson-Darling p = "
              + DurationText.figures(best.goodness().adPValue())
              + (failed.isEmpty() ? "" : "; it cannot reproduce: " + String.join(", ", failed))
              + "); see in --report whether that matters, or use --family empirical");
    }
    if (!Double.isFinite(best.mean().q95())) {
      findings.add(
          "the tail of "
              + name
              + " may be too heavy to have a mean; beyond the largest value it is a guess");
    }
    return findings;
  }

  /** The bootstrap gives no weight to unseen values, so its intervals would be too narrow. */
  static List<String> ofEmpirical(Sample sample) {
    return sample.rightCensored() > 0 && SurvivalCurve.wellObserved(sample).reach() < 0.9
        ? List.of(
            "empirical has no values in the tail that censoring hides, so its mean and sd are less"
                + " sure than their intervals say; compare a family such as weibull")
        : List.of();
  }

  private static String p(double value) {
    return value < 0.001 ? "p < 0.001" : "p = " + DurationText.figures(value);
  }
}
