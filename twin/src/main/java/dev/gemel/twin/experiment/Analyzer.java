package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import dev.gemel.inference.output.Pooled;
import dev.gemel.inference.output.WarmUp;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;

/** Sets up an {@link Analysis}. */
public final class Analyzer {
  private static final int PILOT_RUNS = 20;
  private static final int PILOT_SLICES = 500;
  private static final int WELCH_WINDOW = 12;
  private static final int MIN_RUNS = 50;
  private static final int MIN_RUNS_IF_CONSTANT = 1000;
  private static final int BATCHES_IN_RUN = 10;
  private static final int BATCHES = 20;
  private static final int CYCLE_SLICES = 100_000;
  private static final int MIN_CYCLES = 30;
  private static final double MAX_AUTOCORRELATION = 0.4;

  private final Lab lab;
  private final String metric;
  private final List<String> warnings = new ArrayList<>();
  private Analysis.Method method = Analysis.Method.REPLICATIONS;
  private double confidence = 0.95;
  private int replications;
  private double precision = Double.NaN;
  private boolean relative;
  private boolean dropsWarmUp;
  private List<Double> shares = List.of(0.05, 0.5, 0.95);

  Analyzer(Lab lab, String metric) {
    this.lab = lab;
    this.metric = metric;
  }

  public Analyzer method(Analysis.Method chosen) {
    method = chosen;
    return this;
  }

  /** The confidence level of the intervals. The default is 0.95. */
  public Analyzer confidence(double level) {
    confidence = ExperimentChecks.confidence(level);
    return this;
  }

  /** The default is 100. With a precision it is the limit, and the default is 100,000. */
  public Analyzer replications(int count) {
    replications = ExperimentChecks.replications(count, 3);
    return this;
  }

  /** Adds replications until the interval's half-width is at most this. */
  public Analyzer precision(double halfWidth) {
    precision = ExperimentChecks.positive("the precision", halfWidth);
    relative = false;
    return this;
  }

  /** The same, as a share of the mean. */
  public Analyzer relativePrecision(double share) {
    precision = ExperimentChecks.positive("the precision", share);
    relative = true;
    return this;
  }

  /** Drops the warm-up of each run, as estimated by MSER-5. */
  public Analyzer dropWarmUp() {
    dropsWarmUp = true;
    return this;
  }

  /** The default is 0.05, 0.5 and 0.95. */
  public Analyzer quantiles(double... wanted) {
    shares = Arrays.stream(wanted).sorted().distinct().boxed().toList();
    if (!shares.stream().allMatch(share -> share > 0 && share < 1)) {
      throw new BadInputException(
          "a quantile lies between 0 and 1, like 0.9; these do not all: " + shares);
    }
    return this;
  }

  public Analysis run() {
    Scenario scenario = lab.scenario(Variant.NONE);
    ExperimentChecks.metric(metric, scenario.metrics());
    boolean single = method != Analysis.Method.REPLICATIONS;
    if (single && (replications > 0 || !Double.isNaN(precision))) {
      throw new BadInputException(
          "this method has one run, so it takes no replications or precision; make the run longer"
              + " instead");
    }
    if (method == Analysis.Method.REGENERATIVE && scenario.whyNotRegenerative().isPresent()) {
      throw new BadInputException(
          "the regenerative method does not apply, since "
              + scenario.whyNotRegenerative().orElseThrow()
              + "; use batch means or replications");
    }
    warnings.clear();
    warnings.addAll(scenario.warnings());
    if (single && EntityMetric.isNamed(metric)) {
      warnings.add(
          metric
              + " is no mean, so an interval from the parts of one run is rough; use replications");
    }
    if (single && scenario.isUncertain()) {
      warnings.add(
          "one run has one draw of the inputs, so this interval leaves out the doubt about them;"
              + " replications include it");
    }
    double[] course =
        slices("warm-up", lab.seedOf(0), 0, single ? 3 : PILOT_RUNS, 0, PILOT_SLICES).stream()
            .reduce(SlicedMetric::plus)
            .orElseThrow()
            .values();
    OptionalDouble warmUp =
        WarmUp.mser5(course).stream()
            .mapToDouble(dropped -> (double) dropped / PILOT_SLICES)
            .findFirst();
    if (warmUp.isEmpty() && (dropsWarmUp || single)) {
      warnings.add(
          metric
              + " has not settled half-way through a run; run for longer, or look for an overload"
              + " or a daily pattern");
    }
    double skip = dropsWarmUp ? warmUp.orElse(0.5) : 0;
    List<SlicedMetric> runs = single ? List.of() : replicate(skip);
    SlicedMetric observations =
        switch (method) {
          case REPLICATIONS -> totals(runs);
          case BATCH_MEANS -> batches(skip);
          case REGENERATIVE -> cycles();
        };
    Interval mean = interval(observations);
    List<SlicedMetric> measured = runs.stream().filter(run -> run.weight() > 0).toList();
    if (measured.size() < runs.size()) {
      warnings.add(
          "in "
              + (runs.size() - measured.size())
              + " of the runs nothing happened that "
              + metric
              + " measures; the quantiles and the pooling leave them out");
    }
    if (mean.halfWidth() <= 1e-12 * Math.abs(mean.estimate())) {
      warnings.add(
          metric
              + " never varied, so its interval is a point; if it can, that is too rare to show in"
              + " these runs");
    }
    double[] values =
        single
            ? observations.values()
            : measured.stream().mapToDouble(SlicedMetric::mean).toArray();
    Map<Double, Interval> quantiles = new LinkedHashMap<>();
    shares.stream()
        .filter(share -> !single)
        .forEach(share -> quantiles.put(share, Interval.ofQuantile(values, share, confidence)));
    return new Analysis(
        metric,
        method,
        confidence,
        mean,
        observations.sums().length,
        method == Analysis.Method.REGENERATIVE ? 0 : skip,
        warmUp,
        list(course),
        list(WarmUp.welch(course, WELCH_WINDOW)),
        method == Analysis.Method.REGENERATIVE ? List.of() : list(values),
        Collections.unmodifiableMap(quantiles),
        measured.size() < 3
            ? null
            : Pooled.of(
                withoutCommonTrend(
                    measured.stream().map(SlicedMetric::contributions).toArray(double[][]::new)),
                lab.seed),
        warnings.stream().distinct().toList());
  }

  /** The sequential procedure of Law (2015, 9.4.1), in steps of at most a doubling. */
  private List<SlicedMetric> replicate(double skip) {
    boolean fixed = Double.isNaN(precision);
    int limit = replications > 0 ? replications : fixed ? 100 : 100_000;
    List<SlicedMetric> runs = new ArrayList<>();
    int needed = fixed ? limit : Math.min(limit, MIN_RUNS);
    while (true) {
      runs.addAll(
          slices("simulating", lab.seed, runs.size(), needed - runs.size(), skip, BATCHES_IN_RUN));
      if (fixed) {
        return runs;
      }
      Interval mean = interval(totals(runs));
      double wanted =
          relative ? precision / (1 + precision) * Math.abs(mean.estimate()) : precision;
      if (mean.halfWidth() <= wanted
          && (mean.halfWidth() > 0 || runs.size() >= Math.min(limit, MIN_RUNS_IF_CONSTANT))) {
        return runs;
      }
      if (runs.size() == limit) {
        warnings.add(
            "the precision was not reached in "
                + limit
                + " runs; allow more replications, or ask for less");
        return runs;
      }
      double growth = mean.halfWidth() == 0 ? 2 : Math.pow(mean.halfWidth() / wanted, 2);
      needed = (int) Math.min(limit, runs.size() * Math.min(2, growth) + 10);
    }
  }

  private SlicedMetric batches(double skip) {
    SlicedMetric fine = slices("simulating", lab.seed, 0, 1, skip, 4 * BATCHES).get(0);
    double[] values = fine.values();
    double[] earlier = Arrays.copyOf(values, values.length - 1);
    double[] later = Arrays.copyOfRange(values, 1, values.length);
    if (new PearsonsCorrelation().correlation(earlier, later) > MAX_AUTOCORRELATION) {
      warnings.add(
          "the batches are too short to be independent, so the interval is too narrow; run for"
              + " longer");
    }
    return fine.batched(BATCHES);
  }

  private SlicedMetric cycles() {
    SlicedMetric whole = slices("simulating", lab.seed, 0, 1, 0, CYCLE_SLICES).get(0);
    SlicedMetric cycles = whole.cycles();
    if (cycles.sums().length < MIN_CYCLES || cycles.weight() < 0.8 * whole.weight()) {
      throw new BadInputException(
          "the run had "
              + cycles.sums().length
              + " cycles from empty to empty, and needs "
              + MIN_CYCLES
              + " that cover most of it; run for longer, or use batch means");
    }
    return cycles;
  }

  private Interval interval(SlicedMetric observations) {
    if (observations.weight() == 0) {
      throw new BadInputException(
          "nothing that "
              + metric
              + " measures happened in any run; run for longer, or check the routes");
    }
    return Interval.ofRatio(observations.sums(), observations.weights(), confidence);
  }

  private List<SlicedMetric> slices(
      String stage, long seed, int first, int count, double skip, int slices) {
    Slicing slicing = new Slicing(metric, skip, slices);
    Job job = new Job(Variant.NONE, seed, Trial.Sampling.INDEPENDENT, first, count, slicing);
    List<Result> results = lab.run(stage, List.of(job)).get(0);
    results.stream()
        .map(Result::trouble)
        .filter(trouble -> !trouble.isEmpty())
        .distinct()
        .forEach(trouble -> warnings.add("some runs " + trouble));
    return results.stream().map(SlicedMetric::of).toList();
  }

  /** Removes the warm-up or daily pattern that all runs share. Each run keeps its mean. */
  private static double[][] withoutCommonTrend(double[][] runs) {
    double[] course =
        IntStream.range(0, BATCHES_IN_RUN)
            .mapToDouble(
                batch -> Stream.of(runs).mapToDouble(run -> run[batch]).average().orElseThrow())
            .toArray();
    double overall = new Draws(course).mean();
    double besselFactor = Math.sqrt(runs.length / (runs.length - 1.0));
    return Stream.of(runs)
        .map(
            run -> {
              double own = new Draws(run).mean();
              return IntStream.range(0, run.length)
                  .mapToDouble(
                      batch -> own + besselFactor * (run[batch] - own - course[batch] + overall))
                  .toArray();
            })
        .toArray(double[][]::new);
  }

  private static SlicedMetric totals(List<SlicedMetric> runs) {
    return new SlicedMetric(
        runs.stream().mapToDouble(run -> Arrays.stream(run.sums()).sum()).toArray(),
        runs.stream().mapToDouble(SlicedMetric::weight).toArray(),
        new double[0]);
  }

  private static List<Double> list(double[] values) {
    return Arrays.stream(values).boxed().toList();
  }
}
