package dev.gemel.inference.bart;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * What one predictor does to the outcome.
 *
 * @param importance its share of all predictors' total effects, from 0 to 1
 * @param dependence the partial dependence (Friedman, 2001), at some values or at each level
 */
public record Effect(Predictor predictor, double importance, List<Point> dependence) {
  /** The mean outcome if all rows had this value: its posterior mean and 90% credible interval. */
  public record Point(double value, double mean, double low, double high) {}

  /** The partial dependence with its band. A category has a step for each level. */
  public Plot plot(String outcome) {
    double[] xs = series(Point::value);
    if (predictor.isCategory()) {
      Arrays.setAll(xs, i -> xs[i] + (i % 2 == 0 ? 0.6 : 1.4));
    }
    return new Plot(
            predictor.name(),
            predictor.isCategory()
                ? Axis.counting(predictor.name(), predictor.levels().size())
                : Axis.spanning(predictor.name(), xs),
            Axis.around(outcome, series(Point::low), series(Point::high)))
        .band(xs, series(Point::low), series(Point::high))
        .line(xs, series(Point::mean));
  }

  private double[] series(ToDoubleFunction<Point> part) {
    return dependence.stream()
        .flatMap(point -> Collections.nCopies(predictor.isCategory() ? 2 : 1, point).stream())
        .mapToDouble(part)
        .toArray();
  }
}
