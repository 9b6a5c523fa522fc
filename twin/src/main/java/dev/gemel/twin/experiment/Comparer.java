package dev.gemel.twin.experiment;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.output.BestChances;
import dev.gemel.inference.output.Interval;
import dev.gemel.inference.output.KimNelson;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** Sets up a {@link Comparison}, with common random numbers and common posterior draws. */
public final class Comparer {
  private static final int PILOT_RUNS = 40;
  private static final int FIRST_RUNS = 100;
  private static final int MAX_SCENARIOS = 100;
  private static final int DEFAULT_MAX_RUNS = 20_000;

  final Lab lab;
  final String metric;
  final boolean maximized;
  final Map<String, Variant> variants = new LinkedHashMap<>();
  boolean antithetic;
  boolean independent;
  private double confidence = 0.95;
  private double indifference = Double.NaN;
  private int replications;

  Comparer(Lab lab, String metric, boolean maximized) {
    this.lab = lab;
    this.metric = metric;
    this.maximized = maximized;
  }

  /** Adds a scenario, with settings like {@code stations.cut.servers=3}. */
  public Comparer scenario(String name, String... settings) {
    if (variants.putIfAbsent(name, Variant.of(List.of(settings))) != null) {
      throw new BadInputException(
          "there is a scenario "
              + BadInputException.quote(name)
              + " already; give each its own name");
    }
    return this;
  }

  /** Of a correct choice, and of the intervals. The default is 0.95. */
  public Comparer confidence(double level) {
    confidence = ExperimentChecks.confidence(level);
    return this;
  }

  /**
   * The indifference zone: the smallest difference worth detecting. The default is a tenth of the
   * standard deviation of the best scenario's runs.
   */
  public Comparer indifference(double lead) {
    indifference = ExperimentChecks.positive("the indifference", lead);
    return this;
  }

  /**
   * Gives each scenario this many runs and selects by their means. With an indifference zone, it
   * limits the runs of the sequential selection.
   */
  public Comparer replications(int count) {
    replications = ExperimentChecks.replications(count, 2);
    return this;
  }

  /** Uses antithetic pairs of runs. */
  public Comparer antithetic() {
    antithetic = true;
    return this;
  }

  /** Gives each scenario its own random numbers and draws. */
  public Comparer independent() {
    independent = true;
    return this;
  }

  public Comparison run() {
    ExperimentChecks.within("the number of scenarios", variants.size(), 2, MAX_SCENARIOS);
    List<Scenario> scenarios = new ArrayList<>();
    variants.forEach(
        (name, variant) -> {
          try {
            scenarios.add(lab.scenario(variant));
            ExperimentChecks.metric(metric, scenarios.get(scenarios.size() - 1).metrics());
          } catch (BadInputException e) {
            throw e.at("scenario " + BadInputException.quote(name));
          }
        });
    SequentialSelection race = new SequentialSelection(this, scenarios);
    int group = race.sampling.group();
    int limit =
        Math.max(2, ((replications > 0 ? replications : DEFAULT_MAX_RUNS) + group - 1) / group)
            * group;
    if (replications > 0 && Double.isNaN(indifference)) {
      race.extend(limit, lab.seed);
      return conclude(race, race.leader(), OptionalDouble.empty(), false);
    }
    double lead = Double.isNaN(indifference) ? defaultIndifference(scenarios) : indifference;
    KimNelson selection = race.select(Math.min(limit, FIRST_RUNS), limit, lead, confidence);
    return conclude(race, selection.leader(), OptionalDouble.of(lead), selection.isDecided());
  }

  /** From separate pilot runs, so that the selection's guarantee holds. */
  private double defaultIndifference(List<Scenario> scenarios) {
    SequentialSelection pilot = new SequentialSelection(this, scenarios);
    pilot.extend(PILOT_RUNS, lab.seedOf(0));
    double ofBest = pilot.runs(pilot.leader()).draws(metric).sd();
    return 0.1
        * (ofBest > 0
            ? ofBest
            : IntStream.range(0, variants.size())
                .mapToDouble(i -> pilot.runs(i).draws(metric).sd())
                .filter(sd -> sd > 0)
                .min()
                .orElse(1e-8));
  }

  private Comparison conclude(
      SequentialSelection race, int best, OptionalDouble lead, boolean decided) {
    List<String> names = List.copyOf(variants.keySet());
    int pair = antithetic ? 2 : 1;
    int group = race.sampling.group();
    // Without common draws, scenarios cannot be ranked within a draw, so groups are averaged.
    int unit = independent ? group : pair;
    double[] chances =
        BestChances.of(
            IntStream.range(0, names.size()).mapToObj(i -> race.losses(i, unit)).toList(),
            group / unit,
            lab.seed);
    double[] ofBest = race.runs(best).means(metric, group);
    Map<String, Comparison.Entry> entries = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      Runs runs = race.runs(i);
      double[] own = runs.means(metric, group);
      double[] reference = Arrays.copyOf(ofBest, own.length);
      double unpaired = new Draws(own).variance() + new Draws(reference).variance();
      double paired = new Draws(MathArrays.ebeSubtract(own, reference)).variance();
      entries.put(
          names.get(i),
          new Comparison.Entry(
              requireNonNull(variants.get(names.get(i))).settings(),
              runs,
              runs.mean(metric, confidence),
              chances[i],
              Interval.paired(own, reference, confidence),
              Interval.welch(own, reference, confidence),
              unpaired == 0 ? 0 : 1 - paired / unpaired));
    }
    List<String> warnings = warnings(entries);
    if (lead.isPresent() && !decided) {
      warnings.add(
          "the selection was not over after "
              + race.runs(best).count()
              + " runs, so its confidence does not hold; allow more replications, or a larger"
              + " indifference");
    }
    List<String> tied =
        names.stream()
            .filter(
                name ->
                    !name.equals(names.get(best))
                        && requireNonNull(entries.get(name)).paired().equals(new Interval(0, 0, 0)))
            .toList();
    if (!tied.isEmpty()) {
      warnings.add(
          "no run told "
              + names.get(best)
              + " from "
              + String.join(", ", tied)
              + "; if they differ, it is too rarely to show, so try more replications");
    }
    return new Comparison(
        metric,
        maximized,
        names.get(best),
        confidence,
        lead,
        decided && tied.isEmpty(),
        Collections.unmodifiableMap(entries),
        List.copyOf(warnings));
  }

  /** A warning names its scenario unless all have it. */
  private static List<String> warnings(Map<String, Comparison.Entry> entries) {
    Set<String> warnings = new LinkedHashSet<>();
    for (String name : entries.keySet()) {
      for (String warning : requireNonNull(entries.get(name)).runs().warnings()) {
        boolean common =
            entries.values().stream().allMatch(entry -> entry.runs().warnings().contains(warning));
        warnings.add(common ? warning : name + ": " + warning);
      }
    }
    return new ArrayList<>(warnings);
  }
}
