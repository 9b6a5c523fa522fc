package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Sets up the search for an {@link Optimum}. */
public final class Optimizer {
  private static final int MAX_NUMBERS = 100;
  private static final int FRESH_PER_SEARCH_RUN = 5;
  private static final int MAX_CONFIRMATIONS = 8;
  private static final double Z_95 = 1.645;

  /** A whole number to choose, and the price of one. */
  record Lever(String path, int least, int most, double price) {}

  private final Lab lab;
  private final List<Condition> targets;
  private final List<Lever> levers = new ArrayList<>();
  private double confidence = 0.9;
  private int periods = 1;
  private double period;
  private double lastPeriod = 1;
  private int replications;
  private double mostRuns = Double.POSITIVE_INFINITY;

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
        || levers.stream().anyMatch(lever -> lever.path.equals(path))) {
      throw new BadInputException(
          BadInputException.quote(path)
              + " needs one range, rising and within 0.."
              + Servers.MOST
              + ", like 1..20");
    }
    levers.add(
        new Lever(path, least, most, ExperimentChecks.positive("the price of " + path, price)));
    return this;
  }

  /**
   * Chooses anew in each period of a window. Both are seconds. It is for the servers of a model
   * file.
   */
  public Optimizer periods(double length, double window) {
    periods =
        (int)
            Math.max(1, Math.ceil(window / ExperimentChecks.positive("the period", length) - 1e-9));
    period = periods == 1 ? 0 : length;
    lastPeriod = periods == 1 ? 1 : window / length - (periods - 1);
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
            "replications", count, 2, Request.MOST_REPLICATIONS / FRESH_PER_SEARCH_RUN);
    return this;
  }

  /** Ends the search after about so many runs. */
  public Optimizer budget(double runs) {
    mostRuns = runs;
    return this;
  }

  public Optimum run() {
    if (targets.isEmpty() || levers.isEmpty()) {
      throw new BadInputException("a search needs a target and something to vary");
    }
    if ((long) periods * levers.size() > MAX_NUMBERS) {
      throw new BadInputException(
          "a plan has at most "
              + MAX_NUMBERS
              + " numbers, and this one "
              + (long) periods * levers.size()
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
    int fresh = FRESH_PER_SEARCH_RUN * runs;
    PlanSpace plans = new PlanSpace(levers, periods, period, lastPeriod);
    Scenario lowest = lab.scenario(plans.variant(plans.level(0)));
    lab.scenario(plans.variant(plans.level(Servers.MOST)));
    targets.forEach(target -> ExperimentChecks.metric(target.metric(), lowest.metrics()));
    double affordable = mostRuns / runs - 3 * FRESH_PER_SEARCH_RUN;
    if (affordable < LocalSearch.MIN_PLANS) {
      throw new BadInputException(
          "this search is too large to be run here; shorten the horizon, use fewer replications, or"
              + " run 'gemel optimize'");
    }
    // The search aims as far above the confidence as the confirmation will demand.
    double aim = Math.min(1, confidence + Z_95 * Math.sqrt(confidence * (1 - confidence) / fresh));
    LocalSearch search =
        new LocalSearch(lab, plans, new Slack(targets, lowest.metrics()), runs, aim, affordable);
    List<Integer> plan = search.cheapest();
    for (int attempt = 1; ; attempt++) {
      Variant variant = plans.variant(plan);
      long seed = lab.seedOf(attempt);
      List<Result> results =
          lab.run(
                  "confirming",
                  List.of(new Job(variant, seed, Trial.Sampling.INDEPENDENT, 0, fresh, null)))
              .get(0);
      Interval chance =
          Interval.ofShare(results.stream().filter(search.slack::holds).count(), fresh, 0.9);
      boolean met = chance.low() >= confidence;
      Optional<List<Integer>> more =
          met || !search.isWithinReach() || attempt == MAX_CONFIRMATIONS
              ? Optional.empty()
              : search.strengthened(plan);
      if (more.isEmpty()) {
        Runs confirmed = measured(variant, seed, results);
        List<String> warnings = new ArrayList<>(confirmed.warnings());
        if (search.isSpent()) {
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
            plans.cost(plan),
            chance,
            confirmed,
            search.tried(),
            List.copyOf(warnings));
      }
      plan = more.orElseThrow();
    }
  }

  /**
   * Independent runs cannot tell chance from lack of knowledge, so an uncertain plan runs again.
   */
  private Runs measured(Variant variant, long seed, List<Result> independent) {
    Scenario plan = lab.scenario(variant);
    if (!plan.isUncertain()) {
      return new Runs(plan, Trial.Sampling.INDEPENDENT, independent);
    }
    Trial.Sampling sampling = Trial.Sampling.of(true, false);
    Job job = new Job(variant, seed, sampling, 0, independent.size(), null);
    return new Runs(plan, sampling, lab.run("measuring", List.of(job)).get(0));
  }
}
