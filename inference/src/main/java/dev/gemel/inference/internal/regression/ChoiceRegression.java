package dev.gemel.inference.internal.regression;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The probabilities of some choices given covariates, by continuation-ratio logits: one logistic
 * regression for the commonest choice, one for the next among the rest, and so on.
 */
public final class ChoiceRegression {
  /** With fewer observations there is no regression. */
  public static final int MIN_CASES = 20;

  /** On the logit scale this already allows for choices that are all but certain. */
  private static final double MAX_SD = 6;

  /** Rarer choices than these are taken not to depend on the covariates. */
  private static final int MAX_REGRESSED = 12;

  /** A choice by its index. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Case(int choice, double[] covariates) {}

  /**
   * One draw: each choice's probability given the covariates, and the odds ratio of each effect.
   */
  public record Draw(UnaryOperator<double[]> probabilities, List<Double> effects) {}

  /** A contrast in the odds of a choice against all rarer ones. */
  public record ChoiceContrast(int choice, Contrast contrast) {}

  private record Stage(int choice, DesignMatrix design, SpikeAndSlab posterior) {}

  private final List<Regressor> regressors;
  private final List<Stage> stages = new ArrayList<>();

  /** The Dirichlet counts of the choices that have no stage. */
  private final double[] rest;

  /** The cases come oldest first. {@code prior} is a count for each choice. */
  public ChoiceRegression(
      List<Regressor> regressors, List<Case> cases, double[] prior, boolean drifts) {
    this.regressors = regressors;
    rest = prior.clone();
    cases.forEach(each -> rest[each.choice]++);
    List<Case> left = cases;
    while (stages.size() < Math.min(MAX_REGRESSED, prior.length - 1)
        && left.size() >= MIN_CASES
        && left.stream().mapToInt(Case::choice).distinct().count() > 1) {
      int choice =
          left.stream()
              .map(Case::choice)
              .distinct()
              .max(Comparator.comparingDouble(index -> rest[index]))
              .orElseThrow();
      stages.add(stage(choice, left, drifts));
      rest[choice] = 0;
      left = left.stream().filter(each -> each.choice != choice).toList();
    }
  }

  /** A logit is a logistic response that is censored at 0, from one side or the other. */
  private Stage stage(int choice, List<Case> cases, boolean drifts) {
    DesignMatrix design =
        new DesignMatrix(
            regressors,
            cases.stream().map(Case::covariates).toList(),
            0,
            drifts ? cases.size() : 0);
    List<SparseRow> rows = new ArrayList<>();
    for (Case each : cases) {
      SparseRow row = design.row(0, each.covariates, cases.size() - 1 - rows.size());
      MathArrays.scaleInPlace(each.choice == choice ? -1 : 1, row.values);
      rows.add(row);
    }
    return new Stage(
        choice,
        design,
        new SpikeAndSlab(
            design,
            List.of(new CensoredLikelihood(rows, new boolean[rows.size()], ErrorFamily.LOGISTIC)),
            MAX_SD));
  }

  /** The probability that the regressors that were asked for have more than a negligible effect. */
  public double chanceOfEffect() {
    double none = 1;
    for (Stage stage : stages) {
      none *= 1 - stage.posterior.chanceOfEffect(index -> regressors.get(index).asked());
    }
    return 1 - none;
  }

  public List<ChoiceContrast> contrasts() {
    return stages.stream()
        .flatMap(
            stage ->
                stage.design.contrasts().stream()
                    .map(contrast -> new ChoiceContrast(stage.choice, contrast)))
        .toList();
  }

  /** A draw; or the estimate, without a stream. Thread-safe. */
  public Draw draw(@Nullable RandomStream random) {
    List<ToDoubleFunction<double[]>> logits = new ArrayList<>();
    List<Double> effects = new ArrayList<>();
    for (Stage stage : stages) {
      double[] coefficients =
          random == null ? stage.posterior.mode() : stage.posterior.draw(random);
      logits.add(stage.design.predictor(coefficients));
      stage
          .design
          .contrasts()
          .forEach(contrast -> effects.add(Math.exp(contrast.value().applyAsDouble(coefficients))));
    }
    double[] shares =
        MathArrays.normalizeArray(
            Arrays.stream(rest)
                .map(
                    count ->
                        count == 0 || random == null
                            ? count
                            : random.gamma(count) + Double.MIN_NORMAL)
                .toArray(),
            1);
    return new Draw(
        covariates -> {
          double[] probabilities = new double[shares.length];
          double left = 1;
          for (int i = 0; i < stages.size(); i++) {
            double share = left / (1 + Math.exp(-logits.get(i).applyAsDouble(covariates)));
            probabilities[stages.get(i).choice] = share;
            left -= share;
          }
          for (int choice = 0; choice < shares.length; choice++) {
            probabilities[choice] += left * shares[choice];
          }
          return probabilities;
        },
        effects);
  }
}
