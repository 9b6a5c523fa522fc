package dev.gemel.inference.internal.regression;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.survival.CensoredTime;
import dev.gemel.inference.internal.survival.KaplanMeierPosterior;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * An accelerated failure time model: a duration is {@code exp(x'b)} times a baseline. The
 * coefficients come from the likeliest of three parametric errors. The baseline is nonparametric,
 * from the residuals, so its shape does not rest on that choice.
 */
public final class DurationRegression {
  /** With fewer durations that have ended, there is no regression. */
  public static final int MIN_ENDED = 20;

  private static final double VAGUE_SD = 1000;

  /**
   * A duration above 0, which has ended or is right-censored.
   *
   * @param entry how long it had lasted when observation began
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Case(double duration, boolean ended, double[] covariates, double entry) {}

  /** One draw: the baseline, its factor given the covariates, and each contrast as a factor. */
  public record Draw(
      Distribution baseline, ToDoubleFunction<double[]> factor, List<Double> effects) {}

  private final List<Regressor> regressors;
  private final DesignMatrix design;
  private final SpikeAndSlab posterior;
  private final double spread;

  /**
   * The mean row of those that ended. The baseline is for it, so the two are nearly independent.
   */
  private final double[] centre;

  private final KaplanMeierPosterior baseline;

  /**
   * The cases come oldest first. Those that lack a number which matters would blur the baseline, so
   * they are left out if enough others remain; that assumes that they lack it at random.
   */
  public static DurationRegression fit(
      List<Regressor> regressors, List<Case> cases, boolean drifts) {
    DurationRegression all = new DurationRegression(regressors, cases, drifts);
    int[] needed =
        IntStream.range(0, regressors.size())
            .filter(
                i ->
                    regressors.get(i).kind() == Regressor.Kind.NUMBER
                        && cases.stream().anyMatch(each -> Double.isNaN(each.covariates[i]))
                        && all.posterior.chanceOfEffect(other -> other == i) > 0.5)
            .toArray();
    List<Case> complete =
        cases.stream()
            .filter(each -> Arrays.stream(needed).noneMatch(i -> Double.isNaN(each.covariates[i])))
            .toList();
    return complete.size() < cases.size()
            && complete.stream().filter(Case::ended).count() >= MIN_ENDED
        ? new DurationRegression(regressors, complete, drifts)
        : all;
  }

  private DurationRegression(List<Regressor> regressors, List<Case> all, boolean drifts) {
    List<Case> cases = untruncated(all);
    this.regressors = regressors;
    // Censored cases do not count toward a step's age, since alone they could not bound its size.
    int age = (int) cases.stream().filter(Case::ended).count();
    design =
        new DesignMatrix(
            regressors,
            cases.stream().map(Case::covariates).toList(),
            cases.size() - age,
            drifts ? age : 0);
    double[] logs = cases.stream().mapToDouble(each -> Math.log(each.duration)).toArray();
    double mean = StatUtils.mean(logs);
    spread = Math.max(1e-3, Math.sqrt(StatUtils.variance(logs)));
    List<SparseRow> rows = new ArrayList<>();
    boolean[] ended = new boolean[logs.length];
    centre = new double[design.columns()];
    double ends = age;
    for (int i = 0; i < logs.length; i++) {
      age -= cases.get(i).ended ? 1 : 0;
      SparseRow row = design.row((mean - logs[i]) / spread, cases.get(i).covariates, age);
      ended[i] = cases.get(i).ended;
      for (int entry = 0; entry < row.size; entry++) {
        centre[row.columns[entry]] += ended[i] ? row.values[entry] / ends : 0;
        row.values[entry] *= -1;
      }
      rows.add(row);
    }
    posterior =
        new SpikeAndSlab(
            design,
            Stream.of(ErrorFamily.LOGISTIC, ErrorFamily.NORMAL, ErrorFamily.EXTREME_VALUE)
                .map(family -> new CensoredLikelihood(rows, ended, family))
                .toList(),
            VAGUE_SD);
    double[] coefficients = coefficients(posterior.mode());
    List<CensoredTime> residuals = new ArrayList<>();
    age = (int) all.stream().filter(Case::ended).count();
    for (Case each : all) {
      age -= each.ended ? 1 : 0;
      double factor = Math.exp(-design.row(0, each.covariates, age).dot(coefficients));
      residuals.add(
          new CensoredTime(
              factor * each.duration,
              each.ended,
              factor * Math.min(each.entry, each.duration * (1 - 1e-9))));
    }
    baseline = KaplanMeierPosterior.withTail(residuals);
  }

  /**
   * The cases for the coefficients, whose likelihood would not be concave with truncation. Where
   * few were watched from their start, those that ended stand in: in a steady state they are a fair
   * sample too.
   */
  public static List<Case> untruncated(List<Case> all) {
    List<Case> whole = all.stream().filter(each -> each.entry == 0).toList();
    List<Case> ended = all.stream().filter(Case::ended).toList();
    return 4 * whole.stream().filter(Case::ended).count() >= ended.size() ? whole : ended;
  }

  /** The probability that the regressors that were asked for have more than a negligible effect. */
  public double chanceOfEffect() {
    return posterior.chanceOfEffect(index -> regressors.get(index).asked());
  }

  public List<Contrast> contrasts() {
    return design.contrasts();
  }

  /** A draw; or the estimate, without a stream. Thread-safe. */
  public Draw draw(@Nullable RandomStream random) {
    double[] coefficients =
        coefficients(random == null ? posterior.mode() : posterior.draw(random));
    ToDoubleFunction<double[]> predictor = design.predictor(coefficients);
    return new Draw(
        baseline.draw(random).delay(),
        covariates -> Math.exp(predictor.applyAsDouble(covariates)),
        contrasts().stream()
            .map(contrast -> Math.exp(contrast.value().applyAsDouble(coefficients)))
            .toList());
  }

  /** On the scale of log seconds, with an intercept that makes the predictor 0 at the centre. */
  private double[] coefficients(double[] parameters) {
    double[] coefficients = MathArrays.scale(spread / Math.max(1e-3, parameters[0]), parameters);
    coefficients[0] = 0;
    coefficients[1] = 0;
    coefficients[1] = -MathArrays.linearCombination(coefficients, centre);
    return coefficients;
  }
}
