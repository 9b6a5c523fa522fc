package dev.gemel.inference.internal.regression;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The posterior of a regression in which each term's coefficients are either all 0, or normal with
 * one of a few scales (George and McCulloch, 1997).
 *
 * <p>A greedy search finds the likeliest choice of scales, by Laplace's approximation to the
 * evidence. A draw changes each term's scale independently, by its odds given the others, and then
 * takes the coefficients from their normal approximation.
 */
final class SpikeAndSlab {
  /** In units of the error's scale, for a standardised covariate, with their prior weights. */
  private static final double[] SCALES = {0, 0.1, 0.5, 3, 30, 300};

  private static final double[] SLAB_WEIGHTS = {0, 0.03, 0.3, 0.5, 0.12, 0.05};

  /** An effect counts if its variance is above this, in units of the error's scale squared. */
  private static final double MIN_VARIANCE = 0.02;

  private static final int DRAWS = 40;
  private static final int MAX_CHANGES = 40;
  private static final int MAX_NEWTON_STEPS = 40;

  /** A change that seems to lose less log evidence than this is not ruled out by that alone. */
  private static final double OCCAM_WINDOW = 6;

  /** The mode under one choice of scales. */
  private static final class Mode {
    final int[] scales;
    double[] point;
    double logPosterior;

    Mode(int[] scales, double[] point) {
      this.scales = scales;
      this.point = point;
    }
  }

  private record Change(int term, int scale, double gain) {}

  private final DesignMatrix design;
  private final double maxScale;
  private final int[] allColumns;
  private CensoredLikelihood likelihood;
  private Mode best;
  private CensoredLikelihood.Expansion expansion;
  private final List<Weights> odds = new ArrayList<>();

  /**
   * @param likelihoods alternatives, of which the one with the greatest evidence is used
   * @param maxScale bounds the priors, and is that of the intercept
   */
  SpikeAndSlab(DesignMatrix design, List<CensoredLikelihood> likelihoods, double maxScale) {
    this.design = design;
    this.maxScale = maxScale;
    allColumns = IntStream.range(0, design.columns()).toArray();
    double[] start = new double[design.columns()];
    start[0] = 1;
    likelihood = likelihoods.get(0);
    best = fit(likelihood, new int[design.terms().size()], start);
    expansion = likelihood.at(best.point, allColumns);
    // Drift comes last: a step of all effects at once could otherwise stand in for the effects.
    search(false);
    search(true);
    CensoredLikelihood first = likelihood;
    Mode found = best;
    for (CensoredLikelihood other : likelihoods.subList(1, likelihoods.size())) {
      Mode mode = fit(other, found.scales, found.point);
      if (mode.logPosterior > best.logPosterior) {
        best = mode;
        likelihood = other;
      }
    }
    if (!likelihood.equals(first)) {
      expansion = likelihood.at(best.point, allColumns);
      search(true);
    }
  }

  double[] mode() {
    return best.point.clone();
  }

  double[] draw(RandomStream random) {
    int[] scales = odds.stream().mapToInt(each -> each.pick(random)).toArray();
    return approximate(scales).draw(random);
  }

  /** The probability that these regressors together have an effect that is not negligible. */
  double chanceOfEffect(IntPredicate regressors) {
    RandomStream random = RandomStream.of(0);
    return (double)
            IntStream.range(0, DRAWS)
                .filter(i -> design.variance(draw(random), regressors) > MIN_VARIANCE)
                .count()
        / DRAWS;
  }

  private void search(boolean drift) {
    for (int changes = 0; ; changes++) {
      double[][] gains = new double[best.scales.length][SCALES.length];
      Mode better = null;
      for (Change change : changes(gains, drift)) {
        // The expansion is poor where a coefficient would move far, so such changes are refitted.
        if (better == null
            && (change.gain > 0
                || (best.scales[change.term] > change.scale && change.gain > -OCCAM_WINDOW))) {
          Mode mode = fit(likelihood, with(change.term, change.scale), best.point);
          gains[change.term][change.scale] = mode.logPosterior - best.logPosterior;
          better = gains[change.term][change.scale] > 1e-6 && changes < MAX_CHANGES ? mode : null;
        }
      }
      if (better == null) {
        odds.clear();
        Stream.of(gains).map(Weights::ofLogs).forEach(odds::add);
        return;
      }
      best = better;
      expansion = likelihood.at(best.point, allColumns);
    }
  }

  /** All changes of one term's scale, by their approximate gain, which also goes into the table. */
  private List<Change> changes(double[][] gains, boolean drift) {
    double now = approximate(best.scales).logEvidence + logPrior(best.scales);
    List<Change> changes = new ArrayList<>();
    for (int term = 0; term < gains.length; term++) {
      for (int scale = 0; scale < SCALES.length; scale++) {
        if (scale != best.scales[term] && (drift || design.terms().get(term).regressor() >= 0)) {
          int[] scales = with(term, scale);
          gains[term][scale] = approximate(scales).logEvidence + logPrior(scales) - now;
          changes.add(new Change(term, scale, gains[term][scale]));
        }
      }
    }
    changes.sort(Comparator.comparingDouble(change -> -change.gain));
    return changes;
  }

  private int[] with(int term, int scale) {
    int[] scales = best.scales.clone();
    scales[term] = scale;
    return scales;
  }

  private NormalApproximation approximate(int[] scales) {
    return new NormalApproximation(expansion, allColumns, best.point, sds(scales));
  }

  /** Newton's method with step halving. */
  private Mode fit(CensoredLikelihood data, int[] scales, double[] near) {
    double[] sds = sds(scales);
    int[] columns = Arrays.stream(allColumns).filter(column -> sds[column] > 0).toArray();
    Mode mode =
        new Mode(
            scales,
            Arrays.stream(allColumns)
                .mapToDouble(column -> sds[column] > 0 ? near[column] : 0)
                .toArray());
    CensoredLikelihood.Expansion here = data.at(mode.point, columns);
    // Far from its mode the likelihood may overflow, and all errors shrink with the parameters.
    for (int i = 0; i < MAX_NEWTON_STEPS && !(here.value > -1e7); i++) {
      mode.point = MathArrays.scale(0.5, mode.point);
      here = data.at(mode.point, columns);
    }
    double value = here.value + logKernel(mode.point, sds);
    NormalApproximation normal = new NormalApproximation(here, columns, mode.point, sds);
    double length = 1;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
      double[] tried =
          MathArrays.ebeAdd(
              MathArrays.scale(1 - length, mode.point), MathArrays.scale(length, normal.mean));
      CensoredLikelihood.Expansion there = data.at(tried, columns);
      double gain = there.value + logKernel(tried, sds) - value;
      if (gain > 0) {
        mode.point = tried;
        value += gain;
        normal = new NormalApproximation(there, columns, tried, sds);
      }
      if (Math.abs(gain) < 0.01) {
        break;
      }
      length = gain > 0 ? 1 : length / 2;
    }
    mode.logPosterior = value + normal.logOccamFactor + logPrior(scales);
    return mode;
  }

  private static double logKernel(double[] point, double[] sds) {
    double sum = 0;
    for (int i = 0; i < point.length; i++) {
      sum -= sds[i] > 0 ? point[i] * point[i] / (2 * sds[i] * sds[i]) : 0;
    }
    return sum;
  }

  private double[] sds(int[] scales) {
    double[] sds = new double[allColumns.length];
    Arrays.fill(sds, 0, DesignMatrix.FIRST_TERM, maxScale);
    for (int term = 0; term < scales.length; term++) {
      DesignMatrix.Term it = design.terms().get(term);
      Arrays.fill(
          sds, it.first(), it.first() + it.size(), Math.min(maxScale, SCALES[scales[term]]));
    }
    return sds;
  }

  private double logPrior(int[] scales) {
    double sum = 0;
    for (int term = 0; term < scales.length; term++) {
      double inclusion = design.terms().get(term).prior();
      sum += Math.log(scales[term] == 0 ? 1 - inclusion : inclusion * SLAB_WEIGHTS[scales[term]]);
    }
    return sum;
  }
}
