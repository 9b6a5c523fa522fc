package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Posterior predictive checks of quantiles and extremes, with the new samples integrated out.
 *
 * <p>A quantile is checked by the count above it, which is binomial in a new sample. A censored
 * observation adds its probability of lying above, and the variance of that indicator is
 * subtracted.
 */
final class PredictiveChecks {
  private static final int[] PERCENTS = {1, 10, 50, 90, 99};

  /** About this many censored observations are evaluated for each check, over all draws. */
  private static final int BUDGET = 50_000;

  private PredictiveChecks() {}

  static List<Check> of(FitPosterior target, Chains scores, SurvivalCurve curve) {
    WeightedSample cells = target.exact;
    double n = cells.size();
    double half = (target.form.isDiscrete() ? 1 : cells.resolution()) / 2;
    List<WeightedObservation> censored =
        cells.list().stream().filter(cell -> !cell.isValue()).toList();
    int count = Math.max(2, Math.min(200, BUDGET / (1 + censored.size())));
    List<Distribution> draws =
        IntStream.range(0, count)
            .mapToObj(i -> target.distribution(scores.draw(i * scores.size() / count)))
            .toList();
    List<Check> checks = new ArrayList<>();
    for (int percent : PERCENTS) {
      double quantile = curve.quantile(percent / 100.0);
      if (n * Math.min(percent, 100 - percent) >= 300 && !Double.isNaN(quantile)) {
        double x = quantile / cells.unit();
        double slack = 1e-9 * Math.abs(x);
        double above = cells.total(cell -> cell.isValue() && cell.low() > x + slack ? 1 : 0);
        double tied =
            cells.total(cell -> cell.isValue() && Math.abs(cell.low() - x) <= slack ? 1 : 0);
        // Values that equal the quantile but count as exact lie half on each side of it.
        double seenAbove = above + (half == 0 ? tied / 2 : 0);
        checks.add(
            new Check(
                percent == 50 ? "median" : "q%02d".formatted(percent),
                quantile,
                average(draws, draw -> moreAbove(draw, x + half, n, seenAbove, censored))));
      }
    }
    if (censored.isEmpty()) {
      double min = cells.list().get(0).low();
      double max = cells.list().get(cells.list().size() - 1).low();
      double larger =
          average(draws, d -> (allAbove(d, min - half, n) + allAbove(d, min + half, n)) / 2);
      checks.add(0, new Check("min", min * cells.unit(), larger));
      larger =
          average(
              draws,
              d -> 1 - (Math.pow(d.cdf(max - half), n) + Math.pow(d.cdf(max + half), n)) / 2);
      checks.add(new Check("max", max * cells.unit(), larger));
    }
    return checks;
  }

  private static double allAbove(Distribution draw, double x, double n) {
    return Math.exp(n * draw.logSurvival(x));
  }

  private static double moreAbove(
      Distribution draw, double x, double n, double seenAbove, List<WeightedObservation> censored) {
    double tail = Math.exp(draw.logSurvival(x));
    double excess = n * tail - seenAbove;
    double variance = n * tail * (1 - tail);
    for (WeightedObservation cell : censored) {
      double above = cell.low() >= x ? 1 : 0;
      if (cell.low() < x && x < cell.high()) {
        double beyond =
            Double.isInfinite(cell.high()) ? 0 : Math.exp(draw.logSurvival(cell.high()));
        double from = Double.isInfinite(cell.low()) ? 1 : Math.exp(draw.logSurvival(cell.low()));
        above = from > beyond ? (tail - beyond) / (from - beyond) : 0;
      }
      excess -= cell.weight() * above;
      variance -= cell.weight() * above * (1 - above);
    }
    return StandardNormal.cdf(excess / Math.sqrt(Math.max(0.25, variance)));
  }

  private static double average(List<Distribution> draws, ToDoubleFunction<Distribution> term) {
    return draws.stream().mapToDouble(term).average().orElseThrow();
  }
}
