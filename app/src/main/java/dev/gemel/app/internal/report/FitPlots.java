package dev.gemel.app.internal.report;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plots of a posterior against its sample. Bands hold 90% of the posterior. */
final class FitPlots {
  private static final int DRAWS = 200;
  private static final int POINTS = 80;

  private final String label;
  private final SurvivalCurve curve;
  private final int size;

  /** Bars must start and end between the values that rounding allows. */
  private final double tick;

  private final boolean rounded;
  private final List<Distribution> draws;

  FitPlots(String label, Sample sample, SurvivalCurve curve, Doubt posterior) {
    this.label = label;
    this.curve = curve;
    size = sample.size() - sample.rightCensored();
    rounded = sample.resolution() > 0;
    tick =
        rounded
            ? sample.resolution()
            : sample.isWhole() && sample.censored() == sample.rightCensored() ? 1 : 0;
    RandomStream random = RandomStream.of(0);
    draws = Stream.generate(() -> posterior.draw(random)).limit(DRAWS).toList();
  }

  /** Whether the values span so many sizes that a log scale shows more. */
  boolean isSkewed() {
    return curve.value(0) >= 0 && top() > 30 * smallestPositive();
  }

  Plot histogram(boolean log) {
    double[] edges = edges(log);
    int bars = edges.length - 1;
    DoubleUnaryOperator scale = log ? Math::log10 : x -> x;
    // Each bar is scaled to the width of a typical one, so that area is chance.
    double typical = (scale.applyAsDouble(edges[bars]) - scale.applyAsDouble(edges[0])) / bars;
    double[] factors =
        IntStream.range(0, bars)
            .mapToDouble(
                i ->
                    100
                        * typical
                        / (scale.applyAsDouble(edges[i + 1]) - scale.applyAsDouble(edges[i])))
            .toArray();
    double[] heights =
        IntStream.range(0, bars)
            .mapToDouble(i -> factors[i] * (curve.cdf(edges[i + 1]) - curve.cdf(edges[i])))
            .toArray();
    double[] middles =
        IntStream.range(0, bars)
            .mapToDouble(
                i -> log ? Math.sqrt(edges[i] * edges[i + 1]) : (edges[i] + edges[i + 1]) / 2)
            .toArray();
    double[][] band =
        band(bars, (draw, i) -> factors[i] * (draw.cdf(edges[i + 1]) - draw.cdf(edges[i])));
    double highest =
        DoubleStream.concat(Arrays.stream(heights), Arrays.stream(band[2])).max().orElseThrow();
    return new Plot(
            "Histogram",
            new Axis(label, edges[0], edges[bars], log),
            new Axis("% of values", 0, 1.05 * highest, false))
        .bars(edges, heights)
        .band(middles, band[0], band[2])
        .line(middles, band[1]);
  }

  private double[] edges(boolean log) {
    int bars = (int) Math.max(5, Math.min(60, 3 * Math.cbrt(size)));
    double top = log ? curve.value(curve.size() - 1) : top();
    double bottom = log ? smallestPositive() : curve.quantile(0.002 * curve.reach());
    double margin = tick > 0 ? tick / 2 : 1e-6 * (top > bottom ? top - bottom : Math.abs(top) + 1);
    if (log) {
      Axis axis =
          new Axis(
              "",
              tick > 0 ? Math.max(bottom - margin, margin) : 0.999 * bottom,
              top + margin,
              true);
      return IntStream.rangeClosed(0, bars)
          .mapToDouble(i -> axis.at((double) i / bars))
          .map(x -> tick > 0 ? (Math.rint(x / tick - 0.5) + 0.5) * tick : x)
          .distinct()
          .toArray();
    }
    double plain = (top - bottom + 2 * margin) / bars;
    double width = tick > 0 ? tick * Math.ceil(plain / tick) : plain;
    return IntStream.rangeClosed(0, (int) Math.ceil((top - bottom + 2 * margin) / width - 1e-9))
        .mapToDouble(i -> bottom - margin + i * width)
        .toArray();
  }

  Plot quantiles() {
    int count = Math.min(size, POINTS);
    // Even in normal scores, so that the tails get their share of points.
    double outermost = -StandardNormal.quantile(0.5 / size);
    double[] shares =
        IntStream.range(0, count)
            .mapToDouble(
                i ->
                    curve.reach()
                        * (count == size
                            ? (i + 0.5) / size
                            : StandardNormal.cdf(outermost * (2.0 * i / (count - 1) - 1))))
            .toArray();
    double[] seen = Arrays.stream(shares).map(curve::quantile).toArray();
    double[][] band = band(count, (draw, i) -> draw.quantile(shares[i]));
    boolean log = isSkewed();
    double from = log ? smallestPositive() / 1.5 : Math.min(seen[0], band[1][0]);
    double to =
        Math.max(
            seen[count - 1],
            Math.min(band[1][count - 1], seen[count - 1] + 3 * (seen[count - 1] - from)));
    Function<String, Axis> axis =
        name ->
            log
                ? new Axis(name, from, 1.5 * to, true)
                : new Axis(name, from - 0.03 * (to - from), to + 0.03 * (to - from), false);
    return new Plot(
            "Q-Q plot", axis.apply("quantile of the fit"), axis.apply("quantile of the sample"))
        .band(band[1], band[0], band[2])
        .line(band[1], band[1])
        .dots(band[1], seen);
  }

  Plot survival() {
    Axis x =
        new Axis(
            label,
            curve.value(0) >= 0 && isSkewed() ? 0 : curve.value(0),
            curve.value(curve.size() - 1),
            false);
    double[] grid =
        IntStream.rangeClosed(0, POINTS).mapToDouble(i -> x.at((double) i / POINTS)).toArray();
    double[][] band =
        band(grid.length, (draw, i) -> Math.exp(draw.logSurvival(roundsAbove(grid[i]))));
    int steps = Math.min(curve.size(), 600);
    double[] places =
        IntStream.range(0, steps)
            .mapToDouble(i -> steps == curve.size() ? curve.value(i) : x.at((i + 1.0) / steps))
            .toArray();
    double[] xs =
        DoubleStream.concat(
                DoubleStream.of(x.from()),
                Arrays.stream(places).flatMap(place -> DoubleStream.of(place, place)))
            .toArray();
    double[] ys =
        IntStream.range(0, xs.length)
            .mapToDouble(i -> i < 2 ? 1 : 1 - curve.cdf(places[i / 2 - 1]))
            .toArray();
    double least = Math.max(1 - curve.reach(), 1.0 / size) / 2;
    return new Plot(
            "Survival plot", x, new Axis("share above", least < 0.02 ? least : 0, 1, least < 0.02))
        .band(grid, band[0], band[2])
        .line(grid, band[1])
        .reference(xs, ys);
  }

  /** Where the values begin that are recorded as above x. Rounded ones step with the sample. */
  private double roundsAbove(double x) {
    return (rounded ? tick * Math.floor(x / tick + 1e-9) : x) + tick / 2;
  }

  static Plot profile(RateProfile profile, String xLabel, String yLabel, double per) {
    double origin = profile.daily() || per == 1 ? 0 : profile.periods().get(0).from();
    double[] xs =
        profile.periods().stream()
            .flatMapToDouble(period -> DoubleStream.of(period.from(), period.to()))
            .map(time -> (time - origin) / per)
            .toArray();
    Function<ToDoubleFunction<RateProfile.Period>, double[]> steps =
        rate ->
            profile.periods().stream()
                .mapToDouble(rate)
                .flatMap(value -> DoubleStream.of(per * value, per * value))
                .toArray();
    double[] highs = steps.apply(RateProfile.Period::high);
    return new Plot(
            "Rate of arrivals",
            new Axis(xLabel, xs[0], xs[xs.length - 1], false),
            new Axis(yLabel, 0, 1.05 * Arrays.stream(highs).max().orElseThrow(), false))
        .band(xs, steps.apply(RateProfile.Period::low), highs)
        .line(xs, steps.apply(RateProfile.Period::rate));
  }

  /** The 5%, 50% and 95% points of a series of numbers over the posterior draws. */
  private double[][] band(int count, ToDoubleBiFunction<Distribution, Integer> value) {
    List<Draws> columns =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new Draws(
                        draws.stream().mapToDouble(draw -> value.applyAsDouble(draw, i)).toArray()))
            .toList();
    return DoubleStream.of(0.05, 0.5, 0.95)
        .mapToObj(p -> columns.stream().mapToDouble(column -> column.quantile(p)).toArray())
        .toArray(double[][]::new);
  }

  /** A few far values must not squeeze the rest into one bar. */
  private double top() {
    return curve.quantile(0.99 * curve.reach());
  }

  private double smallestPositive() {
    return IntStream.range(0, curve.size())
        .mapToDouble(curve::value)
        .filter(value -> value > 0)
        .findFirst()
        .orElse(1);
  }
}
