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

/** The runs of the compared scenarios, extended until the selection has eliminated all but one. */
final class SequentialSelection {
  final Trial.Sampling sampling;
  private final Comparer options;
  private final List<Scenario> scenarios;
  private final List<List<Result>> results;

  SequentialSelection(Comparer options, List<Scenario> scenarios) {
    this.options = options;
    this.scenarios = scenarios;
    sampling =
        Trial.Sampling.of(scenarios.stream().anyMatch(Scenario::isUncertain), options.antithetic);
    results = Stream.<List<Result>>generate(ArrayList::new).limit(scenarios.size()).toList();
  }

  Runs runs(int rival) {
    return new Runs(scenarios.get(rival), sampling, results.get(rival));
  }

  /** The means of groups of consecutive runs, negated if the metric is maximized. */
  double[] losses(int rival, int size) {
    return Arrays.stream(runs(rival).means(options.metric, size))
        .map(mean -> options.maximized ? -mean : mean)
        .toArray();
  }

  int leader() {
    return Collections.min(
        all(), Comparator.comparingDouble(rival -> new Draws(losses(rival, 1)).mean()));
  }

  void extend(int count, long seed) {
    extend(all(), count, seed);
  }

  /** Runs are made in batches but screened one by one. Those past an elimination are dropped. */
  KimNelson select(int first, int limit, double indifference, double confidence) {
    int group = sampling.group();
    extend(first, options.lab.seed);
    KimNelson selection = new KimNelson(losses(), indifference, confidence);
    for (int seen = first / group; !selection.isDecided() && seen * group < limit; ) {
      List<Integer> rivals = selection.survivors();
      int until = Math.min(limit / group, seen + seen / 2);
      extend(rivals, (until - seen) * group, options.lab.seed);
      double[][] losses = losses();
      int[] used = new int[losses.length];
      for (; seen < until && !selection.isDecided(); seen++) {
        int index = seen;
        selection.observe(
            rival -> {
              used[rival] = (index + 1) * group;
              return losses[rival][index];
            });
      }
      rivals.forEach(
          rival -> results.get(rival).subList(used[rival], results.get(rival).size()).clear());
    }
    return selection;
  }

  private double[][] losses() {
    return all().stream().map(rival -> losses(rival, sampling.group())).toArray(double[][]::new);
  }

  private List<Integer> all() {
    return IntStream.range(0, scenarios.size()).boxed().toList();
  }

  private void extend(List<Integer> rivals, int count, long seed) {
    List<Variant> variants = List.copyOf(options.variants.values());
    List<Job> jobs = new ArrayList<>();
    for (int rival : rivals) {
      long own = options.independent ? RandomStream.derive(seed, 2L + rival) : seed;
      jobs.add(new Job(variants.get(rival), own, sampling, results.get(rival).size(), count, null));
    }
    List<List<Result>> more = options.lab.run("comparing " + rivals.size(), jobs);
    for (int i = 0; i < rivals.size(); i++) {
      results.get(rivals.get(i)).addAll(more.get(i));
    }
  }
}
