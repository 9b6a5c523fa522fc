package dev.gemel.inference.internal.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Turns covariates into the terms of a regression, which shrinkage keeps or drops one by one.
 *
 * <p>A number has a slope, a linear spline for curvature, and a product with each other number. A
 * category has a coefficient for each level, and a cycle a Fourier series. For drift, the level and
 * the main effects may each have stepped at some ages; those terms are 0 for the present.
 */
final class DesignMatrix {
  /** Column 0 is for the response, and column 1 is the intercept. */
  static final int FIRST_TERM = 2;

  private static final int MAX_LEVELS = 60;
  private static final int REPORTED_LEVELS = 12;
  private static final int KNOTS = 5;
  private static final int HARMONICS = 4;
  private static final int MAX_INTERACTING = 4;
  private static final int YOUNGEST_STEP = 20;
  private static final int MAX_DRIFTING_COLUMNS = 12;
  private static final int MAX_SAMPLED = 1000;

  // The prior probabilities that a term has any effect.
  private static final double ASKED = 0.97;
  private static final double ADJUSTED = 0.5;
  private static final double REFINEMENT = 0.1;
  private static final double STEP = 0.02;

  /**
   * Writes a term's entries from a column on. {@code age} counts the later observations that ended.
   */
  interface Basis {
    void expand(double[] covariates, int age, int first, SparseRow row);
  }

  /** {@code regressor} is -1 for a term of drift. */
  record Term(int regressor, int first, int size, double prior, Basis basis) {}

  private final List<Term> terms = new ArrayList<>();
  private final List<Contrast> contrasts = new ArrayList<>();
  private final double[] typical;
  private final List<Regressor> regressors;
  private final List<double[]> observed;
  private int columns = FIRST_TERM;

  /**
   * It takes the observations' covariates, and the ages between which a step may lie. One younger
   * than the number of censored observations could not be told from their censoring.
   */
  DesignMatrix(List<Regressor> regressors, List<double[]> observed, int youngest, int oldest) {
    typical = new double[regressors.size()];
    this.regressors = regressors;
    this.observed = observed;
    Map<Integer, NumberScale> numbers = new TreeMap<>();
    for (int i = 0; i < regressors.size(); i++) {
      int index = i;
      double[] values = observed.stream().mapToDouble(row -> row[index]).sorted().toArray();
      double[] known = Arrays.stream(values).filter(value -> !Double.isNaN(value)).toArray();
      typical[i] = known.length == 0 ? Double.NaN : known[known.length / 2];
      if (regressors.get(i).kind() == Regressor.Kind.CATEGORY) {
        addCategory(i, values);
      } else if (known.length > 0 && known[0] < known[known.length - 1]) {
        if (regressors.get(i).kind() == Regressor.Kind.CYCLE) {
          addCycle(i, known);
        } else {
          numbers.put(i, addNumber(i, known, known.length < values.length));
        }
      }
    }
    List<Term> main =
        terms.stream()
            .filter(
                term ->
                    term.prior > REFINEMENT
                        && regressors.get(term.regressor).kind() != Regressor.Kind.CYCLE)
            .toList();
    if (numbers.size() <= MAX_INTERACTING) {
      numbers.forEach(
          (a, first) ->
              numbers.forEach(
                  (b, second) -> {
                    if (a < b) {
                      add(
                          a,
                          1,
                          REFINEMENT,
                          (x, age, at, row) ->
                              row.put(at, first.withinRange(x[a]) * second.withinRange(x[b])));
                    }
                  }));
    }
    for (int age = Math.max(youngest, YOUNGEST_STEP); age <= oldest - YOUNGEST_STEP; age *= 2) {
      addSteps(age, main);
    }
  }

  int columns() {
    return columns;
  }

  List<Term> terms() {
    return terms;
  }

  List<Contrast> contrasts() {
    return contrasts;
  }

  /** The intercept and all terms, after the response. */
  SparseRow row(double response, double[] covariates, int age) {
    SparseRow row = new SparseRow();
    row.put(0, response);
    row.put(1, 1);
    for (Term term : terms) {
      term.basis.expand(covariates, age, term.first, row);
    }
    return row;
  }

  /** The linear predictor for the present, as a function of the covariates. Thread-safe. */
  ToDoubleFunction<double[]> predictor(double[] coefficients) {
    Term[] used =
        terms.stream()
            .filter(term -> term.regressor >= 0 && coefficients[term.first] != 0)
            .toArray(Term[]::new);
    return covariates -> {
      SparseRow row = new SparseRow();
      for (Term term : used) {
        term.basis.expand(covariates, 0, term.first, row);
      }
      return coefficients[1] + row.dot(coefficients);
    };
  }

  /** The variance, over the observations, of the part of a predictor that some regressors give. */
  double variance(double[] coefficients, IntPredicate among) {
    double[] own = new double[columns];
    for (Term term : terms) {
      if (term.regressor >= 0 && among.test(term.regressor)) {
        System.arraycopy(coefficients, term.first, own, term.first, term.size);
      }
    }
    ToDoubleFunction<double[]> part = predictor(own);
    int count = Math.min(observed.size(), MAX_SAMPLED);
    return StatUtils.populationVariance(
        IntStream.range(0, count)
            .mapToDouble(i -> part.applyAsDouble(observed.get(i * observed.size() / count)))
            .toArray());
  }

  private double mainPrior(int index) {
    return regressors.get(index).asked() ? ASKED : ADJUSTED;
  }

  private NumberScale addNumber(int index, double[] sorted, boolean sometimesUnknown) {
    NumberScale scale = NumberScale.of(sorted);
    add(index, 1, mainPrior(index), (x, age, at, row) -> row.put(at, scale.standard(x[index])));
    double[] knots =
        IntStream.rangeClosed(1, KNOTS)
            .mapToDouble(knot -> sorted[knot * sorted.length / (KNOTS + 1)])
            .filter(knot -> knot > sorted[0] && knot < sorted[sorted.length - 1])
            .distinct()
            .map(scale::standard)
            .toArray();
    add(
        index,
        knots.length,
        REFINEMENT,
        (x, age, at, row) -> {
          double value = scale.withinRange(x[index]);
          for (int knot = 0; knot < knots.length; knot++) {
            row.put(at + knot, Math.max(0, value - knots[knot]));
          }
        });
    add(
        index,
        sometimesUnknown ? 1 : 0,
        REFINEMENT,
        (x, age, at, row) -> row.put(at, Double.isNaN(x[index]) ? 1 : 0));
    int quarter =
        sorted[sorted.length / 4] < sorted[sorted.length - 1 - sorted.length / 4]
            ? sorted.length / 4
            : 0;
    double low = sorted[quarter];
    double high = sorted[sorted.length - 1 - quarter];
    double steps =
        (scale.transformed(high) - scale.transformed(low)) / (scale.isLog() ? Math.log(2) : 1);
    contrasts.add(
        new Contrast(
            index,
            Double.NaN,
            scale.isLog() ? "per doubling" : "per unit",
            beta -> (at(index, high, beta) - at(index, low, beta)) / steps));
    return scale;
  }

  private void addCategory(int index, double[] values) {
    Map<Double, Long> counts =
        Arrays.stream(values)
            .boxed()
            .collect(Collectors.groupingBy(value -> value, TreeMap::new, Collectors.counting()));
    List<Double> common =
        counts.entrySet().stream()
            .sorted(Map.Entry.<Double, Long>comparingByValue().reversed())
            .limit(MAX_LEVELS)
            .map(Map.Entry::getKey)
            .toList();
    double[] levels = common.stream().mapToDouble(level -> level).sorted().toArray();
    typical[index] = common.get(0);
    add(
        index,
        levels.length > 1 ? levels.length : 0,
        mainPrior(index),
        (x, age, at, row) -> {
          int level = Arrays.binarySearch(levels, x[index]);
          row.put(at + level, level >= 0 ? 1 : 0);
        });
    common.stream()
        .skip(1)
        .limit(REPORTED_LEVELS)
        .forEach(
            level ->
                contrasts.add(
                    new Contrast(
                        index,
                        level,
                        "",
                        beta -> at(index, level, beta) - at(index, typical[index], beta))));
  }

  private void addCycle(int index, double[] sorted) {
    add(
        index,
        2 * HARMONICS,
        mainPrior(index),
        (x, age, at, row) -> {
          for (int harmonic = 1; harmonic <= HARMONICS; harmonic++) {
            row.put(at + 2 * harmonic - 2, Math.sin(2 * Math.PI * harmonic * x[index]));
            row.put(at + 2 * harmonic - 1, Math.cos(2 * Math.PI * harmonic * x[index]));
          }
        });
    contrasts.add(
        new Contrast(
            index,
            Double.NaN,
            "highest over lowest",
            beta -> {
              DoubleSummaryStatistics range =
                  IntStream.range(1, 12)
                      .mapToDouble(part -> at(index, sorted[part * sorted.length / 12], beta))
                      .summaryStatistics();
              return range.getMax() - range.getMin();
            }));
  }

  private void addSteps(int since, List<Term> main) {
    add(-1, 1, STEP, (x, age, at, row) -> row.put(at, age >= since ? 1 : 0));
    List<Term> drifting = new ArrayList<>();
    int size = 0;
    for (Term term : main) {
      if (size + term.size <= MAX_DRIFTING_COLUMNS) {
        drifting.add(term);
        size += term.size;
      }
    }
    add(
        -1,
        size,
        STEP,
        (x, age, at, row) -> {
          for (int i = 0, column = at;
              age >= since && i < drifting.size();
              column += drifting.get(i++).size) {
            drifting.get(i).basis.expand(x, age, column, row);
          }
        });
  }

  private void add(int regressor, int size, double prior, Basis basis) {
    if (size > 0) {
      terms.add(new Term(regressor, columns, size, prior, basis));
      columns += size;
    }
  }

  /** The predictor with one covariate at a value, and the others at typical ones. */
  private double at(int index, double value, double[] coefficients) {
    double[] covariates = typical.clone();
    covariates[index] = value;
    return predictor(coefficients).applyAsDouble(covariates);
  }
}
