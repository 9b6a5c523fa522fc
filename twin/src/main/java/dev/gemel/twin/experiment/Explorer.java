package dev.gemel.twin.experiment;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.bart.Bart;
import dev.gemel.inference.bart.HeldOut;
import dev.gemel.inference.bart.Predictor;
import dev.gemel.twin.experiment.Exploration.Point;
import dev.gemel.twin.experiment.Exploration.Role;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Sets up an {@link Exploration}. Points have independent noise, as the metamodel assumes. */
public final class Explorer {
  private static final int MAX_RANGES = 100;
  private static final int MAX_POINTS = 5000;
  private static final int ROUNDS = 2;
  private static final int CANDIDATES_PER_POINT = 10;

  private final Lab lab;
  private final String metric;
  private final List<Range> ranges = new ArrayList<>();
  private int size;
  private int further = -1;
  private int replications = 20;

  Explorer(Lab lab, String metric) {
    this.lab = lab;
    this.metric = metric;
  }

  public Explorer vary(Range range) {
    if (ranges.stream().anyMatch(other -> other.path().equals(range.path()))) {
      throw new BadInputException(
          BadInputException.quote(range.path()) + " is varied twice; give it one range");
    }
    ranges.add(range);
    return this;
  }

  /**
   * The size of the Latin hypercube. The default is 20 for each range, and at least 80. A further
   * quarter as many are held out for testing.
   */
  public Explorer points(int count) {
    size = ExperimentChecks.within("the number of points", count, 10, MAX_POINTS);
    return this;
  }

  /** The points to add where the metamodel is least certain; by default half the hypercube's. */
  public Explorer further(int count) {
    further = ExperimentChecks.within("the number of further points", count, 0, MAX_POINTS);
    return this;
  }

  /** The runs at each point. The default is 20. */
  public Explorer replications(int count) {
    replications = ExperimentChecks.replications(count, 1);
    return this;
  }

  public Exploration run() {
    ExperimentChecks.within("the number of ranges", ranges.size(), 1, MAX_RANGES);
    Scenario middle = lab.scenario(variant(ranges.stream().map(range -> range.at(0.5)).toList()));
    ExperimentChecks.metric(metric, middle.metrics());
    int first = size > 0 ? size : Math.max(80, 20 * ranges.size());
    int more = further >= 0 ? further : first / 2;
    RandomStream random = RandomStream.of(lab.seedOf(0));
    List<Point> points = new ArrayList<>();
    List<String> troubles = new ArrayList<>();
    simulate(Role.DESIGN, Hypercube.of(ranges, first, random), points, troubles);
    Bart bart = fit(points);
    for (int round = 0; round < ROUNDS; round++) {
      int count = (more + round) / ROUNDS;
      if (count > 0) {
        List<List<Double>> candidates = Hypercube.of(ranges, CANDIDATES_PER_POINT * count, random);
        List<List<Double>> chosen = Hypercube.mostUncertain(ranges, candidates, count, bart);
        simulate(Role.LEAST_SURE, chosen, points, troubles);
        bart = fit(points);
      }
    }
    int known = points.size();
    List<List<Double>> test = Hypercube.of(ranges, Math.max(10, first / 4), random);
    simulate(Role.HELD_OUT, test, points, troubles);
    List<Point> unseen = points.subList(known, points.size());
    HeldOut heldOut = bart.test(rows(unseen), means(unseen));
    List<String> warnings = new ArrayList<>(middle.warnings());
    warnings.addAll(Result.warnings(troubles.stream()));
    if (heldOut.explained() < 0.5) {
      warnings.add(
          "the metamodel explains under half the variance of the held-out points; these inputs"
              + " matter little, or it needs more replications or points");
    }
    return new Exploration(
        metric,
        List.copyOf(ranges),
        replications,
        List.copyOf(points),
        bart,
        bart.effects(),
        heldOut,
        List.copyOf(warnings));
  }

  /** Simulates a design, and appends its points and the troubles of its runs. */
  private void simulate(
      Role role, List<List<Double>> design, List<Point> points, List<String> troubles) {
    List<Job> jobs = new ArrayList<>();
    for (List<Double> values : design) {
      long seed = lab.seedOf(1 + points.size() + jobs.size());
      jobs.add(Lab.independentRuns(variant(values), seed, replications));
    }
    int index = lab.scenario(jobs.get(0).variant()).metrics().indexOf(metric);
    List<List<Result>> results = lab.run("simulating", jobs);
    for (int i = 0; i < design.size(); i++) {
      double mean =
          results.get(i).stream().mapToDouble(run -> run.values()[index]).average().orElseThrow();
      points.add(new Point(role, design.get(i), mean));
      results.get(i).forEach(run -> troubles.add(run.trouble()));
    }
  }

  private Bart fit(List<Point> points) {
    return Bart.fit(
        ranges.stream().map(range -> Predictor.numeric(range.path())).toList(),
        rows(points),
        means(points),
        lab.seed,
        lab.threads,
        lab.progress.begin("fitting", Bart.SWEEPS));
  }

  private Variant variant(List<Double> values) {
    return Variant.of(
        IntStream.range(0, ranges.size())
            .mapToObj(i -> ranges.get(i).setting(values.get(i)))
            .toList());
  }

  private static double[][] rows(List<Point> points) {
    return points.stream().map(point -> Hypercube.row(point.values())).toArray(double[][]::new);
  }

  private static double[] means(List<Point> points) {
    return points.stream().mapToDouble(Point::mean).toArray();
  }
}
