package dev.gemel.twin.experiment;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.output.Interval;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.metric.PolicyMetric;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Sets up the search for an {@link Optimum}. */
public final class Optimizer {
  private static final int MAX_PLAN_SIZE = 100;
  private static final int CONFIRMATION_FACTOR = 5;

  /** After so many failed confirmations, all values are raised together by a step that doubles. */
  private static final int SINGLE_STEPS = 8;

  private static final int IDLE_RUNS = 40;
  private static final int SLICES_PER_PERIOD = 4;
  private static final double Z_95 = 1.645;

  /** An integer decision variable, and its price per unit. */
  record Variable(String path, int min, int max, double price) {
    boolean isOfRule() {
      return path.startsWith("rules.");
    }
  }

  private final Lab lab;
  private final List<Condition> targets;
  private final List<Variable> variables = new ArrayList<>();
  private double confidence = 0.9;
  private int periods = 1;
  private double period;
  private double lastPeriodShare = 1;
  private int replications;
  private double maxRuns = Double.POSITIVE_INFINITY;

  Optimizer(Lab lab, List<Condition> targets) {
    this.lab = lab;
    this.targets = targets;
  }

  /**
   * Lets the search choose a whole number, such as {@code stations.agents.servers}, of which each
   * costs the price.
   */
  public Optimizer vary(String path, int least, int most, double price) {
    if (least > most
        || least < 0
        || most > Servers.MOST
        || variables.stream().anyMatch(variable -> variable.path.equals(path))) {
      throw new BadInputException(
          BadInputException.quote(path)
              + " needs one range, rising and within 0.."
              + Servers.MOST
              + ", like 1..20");
    }
    variables.add(
        new Variable(path, least, most, ExperimentChecks.positive("the price of " + path, price)));
    return this;
  }

  /** Chooses the servers of a model file for each period of a window. Both are in seconds. */
  public Optimizer periods(double length, double window) {
    periods =
        (int)
            Math.max(1, Math.ceil(window / ExperimentChecks.positive("the period", length) - 1e-9));
    period = periods == 1 ? 0 : length;
    lastPeriodShare = periods == 1 ? 1 : window / length - (periods - 1);
    return this;
  }

  /** The chance with which the targets must hold. The default is 0.9. */
  public Optimizer confidence(double chance) {
    confidence = ExperimentChecks.confidence(chance);
    return this;
  }

  /**
   * The runs for each plan in the search. The default is 400, or more at a high confidence. Five
   * times as many confirm.
   */
  public Optimizer replications(int count) {
    replications =
        ExperimentChecks.within(
            "replications", count, 2, Request.MOST_REPLICATIONS / CONFIRMATION_FACTOR);
    return this;
  }

  /** Limits the search to about this many runs. */
  public Optimizer budget(double runs) {
    maxRuns = runs;
    return this;
  }

  public Optimum run() {
    if (targets.isEmpty() || variables.isEmpty()) {
      throw new BadInputException("a search needs a target and something to vary");
    }
    if ((long) periods * variables.size() > MAX_PLAN_SIZE) {
      throw new BadInputException(
          "a plan has at most "
              + MAX_PLAN_SIZE
              + " numbers, and this one "
              + (long) periods * variables.size()
              + "; use longer periods");
    }
    int runs =
        replications > 0 ? replications : (int) Math.max(400, Math.round(20 / (1 - confidence)));
    if (runs < 2 / (1 - confidence) - 1e-6) {
      throw new BadInputException(
          "a confidence of "
              + confidence
              + " takes at least "
              + Math.round(Math.ceil(2 / (1 - confidence) - 1e-6))
              + " replications to show; ask for more");
    }
    int fresh = CONFIRMATION_FACTOR * runs;
    PlanSpace plans = new PlanSpace(variables, periods, period, lastPeriodShare);
    Scenario lowest = lab.scenario(plans.variant(plans.uniform(0)));
    lab.scenario(plans.variant(plans.uniform(Servers.MOST)));
    targets.forEach(target -> ExperimentChecks.metric(target.metric(), lowest.metrics()));
    double maxPlans = maxRuns / runs - 3 * CONFIRMATION_FACTOR;
    if (maxPlans < LocalSearch.MIN_PLANS) {
      throw new BadInputException(
          "this search is too large to be run here; shorten the horizon, use fewer replications, or"
              + " run 'gemel optimize'");
    }
    // The confirmation tests a lower confidence bound, so the search aims higher by its margin.
    double aim = Math.min(1, confidence + Z_95 * Math.sqrt(confidence * (1 - confidence) / fresh));
    Slack slack = new Slack(targets, lowest.metrics());
    // What a rule's threshold costs shows only in the runs.
    int costMetric =
        variables.stream().anyMatch(Variable::isOfRule)
            ? lowest.metrics().indexOf(PolicyMetric.SERVERS)
            : -1;
    if (costMetric >= 0 && variables.stream().anyMatch(variable -> variable.price != 1)) {
      throw new BadInputException(
          "with a rule's values the cost is the servers' simulated time on duty; leave out the"
              + " prices");
    }
    LocalSearch search = new LocalSearch(lab, plans, slack, runs, aim, maxPlans, costMetric);
    List<Integer> plan = search.cheapest();
    for (int attempt = 1; ; attempt++) {
      Variant variant = plans.variant(plan);
      long seed = lab.seedOf(attempt);
      List<Result> results =
          lab.run("confirming", List.of(Lab.independentRuns(variant, seed, fresh))).get(0);
      Interval chance = Interval.ofShare(results.stream().filter(slack::holds).count(), fresh, 0.9);
      boolean met = chance.low() >= confidence;
      Optional<List<Integer>> more =
          met || !search.isFeasible()
              ? Optional.empty()
              : attempt < SINGLE_STEPS
                  ? search.strengthened(plan)
                  : plans.raised(plan, 1 << Math.min(20, attempt - SINGLE_STEPS));
      if (more.isEmpty()) {
        // Independent runs cannot separate aleatory from epistemic variance.
        Scenario scenario = lab.scenario(variant);
        Runs confirmed =
            scenario.isUncertain()
                ? lab.posteriorRuns("measuring", variant, seed, fresh)
                : new Runs(scenario, Trial.Sampling.INDEPENDENT, results);
        List<String> warnings = new ArrayList<>(confirmed.warnings());
        warnings.addAll(idlePeriods(variant, lowest.metrics()));
        if (search.isOutOfBudget()) {
          warnings.add(
              "the search was cut short, so a cheaper plan may exist; 'gemel optimize' has no such"
                  + " limit");
        }
        return new Optimum(
            targets,
            confidence,
            met,
            variant.plan(),
            period,
            costMetric < 0 ? plans.cost(plan) : confirmed.draws(PolicyMetric.SERVERS).mean(),
            chance,
            confirmed,
            search.tried(),
            List.copyOf(warnings));
      }
      plan = more.orElseThrow();
    }
  }

  /** A plan for a time without arrivals is usually one for the wrong time. */
  private List<String> idlePeriods(Variant variant, List<String> metrics) {
    List<Job> jobs =
        metrics.stream()
            .filter(name -> name.endsWith(".arrivals"))
            .filter(
                name ->
                    variables.stream()
                        .anyMatch(
                            variable ->
                                variable.path.startsWith(
                                    "stations." + name.replaceFirst("arrivals$", ""))))
            .map(
                name ->
                    new Job(
                        variant,
                        lab.seed,
                        Trial.Sampling.INDEPENDENT,
                        0,
                        IDLE_RUNS,
                        new Slicing(name, 0, SLICES_PER_PERIOD * periods)))
            .toList();
    List<String> warnings = new ArrayList<>();
    List<List<Result>> results = lab.run("checking", jobs);
    for (int job = 0; job < jobs.size(); job++) {
      boolean[] busy = new boolean[periods];
      int slices = SLICES_PER_PERIOD * periods;
      for (Result run : results.get(job)) {
        for (int slice = 0; slice < slices; slice++) {
          busy[(int) ((slice + 0.5) / slices * (periods - 1 + lastPeriodShare))] |=
              run.values()[slice] > 0;
        }
      }
      List<String> idle =
          IntStream.range(0, periods)
              .filter(i -> !busy[i])
              .mapToObj(i -> String.valueOf(i + 1))
              .toList();
      if (!idle.isEmpty()) {
        warnings.add(
            "nothing arrives at "
                + requireNonNull(jobs.get(job).slicing()).metric().replaceFirst("\\.arrivals$", "")
                + (idle.size() == periods
                    ? " in the whole window"
                    : " in period " + String.join(", ", idle) + " of " + periods)
                + ", so any number meets the target there; check the start time and the zone");
      }
    }
    return warnings;
  }
}
