package dev.gemel.twin.experiment;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.output.KimNelson;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The runs of rival scenarios, which grow until all but one have dropped out. */
final class SequentialSelection {
  final Trial.Sampling sampling;
  private final Lab lab;
  private final List<Variant> variants;
  private final List<Scenario> scenarios;
  private final boolean independent;
  private final String metric;
  private final boolean maximized;
  private final List<List<Result>> results;

  SequentialSelection(
      Lab lab,
      List<Variant> variants,
      List<Scenario> scenarios,
      Trial.Sampling sampling,
      boolean independent,
      String metric,
      boolean maximized) {
    this.lab = lab;
    this.variants = variants;
    this.scenarios = scenarios;
    this.sampling = sampling;
    this.independent = independent;
    this.metric = metric;
    this.maximized = maximized;
    results = Stream.<List<Result>>generate(ArrayList::new).limit(variants.size()).toList();
  }

  SequentialSelection afresh() {
    return new SequentialSelection(
        lab, variants, scenarios, sampling, independent, metric, maximized);
  }

  Runs runs(int rival) {
    return new Runs(scenarios.get(rival), sampling, results.get(rival));
  }

  /** The means of so many runs in a row, signed so that less is better. */
  double[] losses(int rival, int size) {
    return Arrays.stream(runs(rival).means(metric, size))
        .map(mean -> maximized ? -mean : mean)
        .toArray();
  }

  int leader() {
    return Collections.min(
        all(), Comparator.comparingDouble(rival -> new Draws(losses(rival, 1)).mean()));
  }

  void extend(int count, long seed) {
    extend(all(), count, seed);
  }

  /**
   * Runs come in batches, but are screened one by one, and a rival keeps only those that it lasted
   * for.
   */
  KimNelson select(int first, int limit, double indifference, double confidence) {
    int group = sampling.group();
    extend(first, lab.seed);
    KimNelson selection = new KimNelson(losses(), indifference, confidence);
    for (int seen = first / group; !selection.isDecided() && seen * group < limit; ) {
      List<Integer> rivals = selection.survivors();
      int until = Math.min(limit / group, seen + seen / 2);
      extend(rivals, (until - seen) * group, lab.seed);
      double[][] losses = losses();
      int[] lasted = new int[losses.length];
      for (; seen < until && !selection.isDecided(); seen++) {
        int index = seen;
        selection.observe(
            rival -> {
              lasted[rival] = (index + 1) * group;
              return losses[rival][index];
            });
      }
      rivals.forEach(
          rival -> results.get(rival).subList(lasted[rival], results.get(rival).size()).clear());
    }
    return selection;
  }

  private double[][] losses() {
    return all().stream().map(rival -> losses(rival, sampling.group())).toArray(double[][]::new);
  }

  private List<Integer> all() {
    return IntStream.range(0, variants.size()).boxed().toList();
  }

  private void extend(List<Integer> rivals, int count, long seed) {
    List<List<Result>> more =
        lab.run(
            "comparing " + rivals.size(),
            rivals.stream()
                .map(
                    rival ->
                        new Job(
                            variants.get(rival),
                            independent ? RandomStream.derive(seed, 2L + rival) : seed,
                            sampling,
                            results.get(rival).size(),
                            count,
                            null))
                .toList());
    for (int i = 0; i < rivals.size(); i++) {
      results.get(rivals.get(i)).addAll(more.get(i));
    }
  }
}
