package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.TrafficEquations;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.internal.metric.MetricDefinition;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.internal.network.NetworkSampler;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Covariate;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Makes single runs from a snapshot, for forecasts and for experiments. Thread-safe. */
final class Replicator implements Scenario {
  private static final double MAX_EVENTS = 2e10;

  /** A run that measures a percentile keeps a value for every few of its events. */
  private static final double MAX_EVENTS_KEPT = 5e7;

  final MetricSet metricSet;
  final StartingState start;

  private final Snapshot snapshot;
  private final Request request;
  private final double length;

  /** Those of the scenario, which could cost more than those of the twin's data. */
  final List<String> warnings;

  /** By the second from which each holds. */
  private final NavigableMap<Double, NetworkSampler> networks;

  private final List<FlowNetwork> estimates;
  private final double expectedEvents;

  /** Puts a plan's servers into a network; null without a plan. */
  private final @Nullable UnaryOperator<FlowNetwork> plan;

  /** {@code inputs} go by the second from which they hold, and begin at 0. */
  Replicator(
      Snapshot snapshot,
      NavigableMap<Double, ModelInputs> inputs,
      Request request,
      double listedUntil,
      boolean ofClasses) {
    this.snapshot = snapshot;
    this.request = request;
    Model model = snapshot.model();
    length = request.warmup() + request.horizon();
    metricSet = new MetricSet(model, ofClasses);
    start = snapshot.startingState(request, listedUntil);
    Horizon horizon = new Horizon(snapshot.seconds(), length, model.slots());
    warnings = new ArrayList<>();
    networks = new TreeMap<>();
    estimates = new ArrayList<>();
    plan = null;
    double most = 0;
    for (Map.Entry<Double, ModelInputs> part : inputs.headMap(length, false).entrySet()) {
      FlowNetwork estimate = NetworkSampler.estimate(part.getValue(), horizon);
      TrafficEquations typical = new TrafficEquations(estimate, length);
      most =
          Math.max(
              most,
              typical.expectedEvents() + snapshot.knownEvents(length) + snapshot.setUpEvents());
      refuseIfTooMany(most * request.replications());
      warnings.addAll(
          inputs.size() == 1 ? Overload.warnings(model, estimate, typical, length) : List.of());
      networks.put(part.getKey(), new NetworkSampler(part.getValue(), horizon));
      estimates.add(estimate);
    }
    expectedEvents = most;
    if (most > MAX_EVENTS_KEPT && metricSet.hasPercentiles()) {
      throw new BadInputException(
          "a run that measures a percentile has at most "
              + (long) MAX_EVENTS_KEPT
              + " events; shorten the time");
    }
    if (networks.size() < inputs.size()) {
      warnings.add(
          "a setting begins or ends only after the horizon; look further ahead to see that");
    }
    warnings.addAll(start.warnings);
  }

  private Replicator(Replicator other, UnaryOperator<FlowNetwork> plan) {
    metricSet = other.metricSet;
    start = other.start;
    snapshot = other.snapshot;
    request = other.request;
    length = other.length;
    warnings = start.warnings;
    networks = other.networks;
    estimates = other.estimates;
    expectedEvents = other.expectedEvents;
    this.plan = plan;
  }

  /**
   * The same with these servers, by station or {@code STATION.teams.TEAM}, in each period of the
   * measured window. The first number holds in the warm-up too, or there alone if there is one more
   * than there are periods.
   */
  Scenario planned(Map<String, List<Integer>> servers, double period) {
    List<UnaryOperator<FlowNetwork>> changes = new ArrayList<>();
    for (int i = 0; i < snapshot.model().stations().size(); i++) {
      int place = i;
      StationSpec station = snapshot.model().stations().get(i);
      for (int t = -1; t < station.givenTeams().size(); t++) {
        int team = t;
        List<Integer> counts =
            servers.get(
                station.name() + (t < 0 ? "" : ".teams." + station.givenTeams().get(t).name()));
        if (counts != null) {
          Schedule schedule = schedule(counts, period);
          changes.add(
              network ->
                  team < 0
                      ? network.withServers(Map.of(place, schedule))
                      : network.withServers(place, team, schedule));
        }
      }
    }
    return new Replicator(
        this,
        drawn -> {
          FlowNetwork network = drawn;
          for (UnaryOperator<FlowNetwork> change : changes) {
            network = change.apply(network);
          }
          return network;
        });
  }

  private Schedule schedule(List<Integer> counts, double period) {
    int lead = (counts.size() - 1) * period > request.horizon() - 1e-6 ? 1 : 0;
    NavigableMap<Double, Double> steps = new TreeMap<>();
    for (int i = 0; i < counts.size(); i++) {
      steps.put(i == 0 ? 0 : request.warmup() + (i - lead) * period, (double) counts.get(i));
    }
    return Schedule.steps(steps);
  }

  @Override
  public List<String> metrics() {
    return metricSet.names();
  }

  @Override
  public boolean isUncertain() {
    return snapshot.isUncertain();
  }

  @Override
  public List<String> warnings() {
    return Warnings.grouped(
        snapshot.model(),
        Stream.concat(warnings.stream(), snapshot.allWarnings().stream()).toList());
  }

  @Override
  public double expectedEvents() {
    return expectedEvents;
  }

  @Override
  public Optional<String> whyNotRegenerative() {
    Model model = snapshot.model();
    if (snapshot.knownEvents(length) > 0
        || Stream.concat(
                model.sources().stream().flatMap(source -> source.to().covariates()),
                model.stations().stream().flatMap(StationSpec::covariates))
            .anyMatch(
                each ->
                    each.kind() == Covariate.Kind.TIME_OF_DAY
                        || each.kind() == Covariate.Kind.WEEKDAY)) {
      return Optional.of("it has known arrivals, or inputs that depend on the time");
    }
    return networks.size() > 1 || !model.policy().isEmpty()
        ? Optional.of("a setting or a rule changes it part-way")
        : Renewal.obstacle(estimates.get(0), length);
  }

  @Override
  public Result run(Trial trial) {
    ActiveRun active = begin(trial, InputDraw.stratified(trial, null));
    MetricSet.RunTotals first = active.afterWarmUp();
    MetricSet.RunTotals last = active.readAt(length);
    return new Result(
        metricSet.between(
            first, plan == null ? last : metricSet.withCensoredWaits(first, last, active.run)),
        plan != null || !active.trouble().isEmpty()
            ? active.trouble()
            : metricSet
                .backlog(first, last)
                .map(
                    station ->
                        "ended with more waiting at "
                            + station
                            + " than had left its queue; its mean_wait and service_level leave"
                            + " those out, so judge it by mean_queue")
                .orElse(""));
  }

  @Override
  public Result run(Trial trial, Slicing slicing) {
    ActiveRun active = begin(trial, InputDraw.stratified(trial, null));
    int metric = metricSet.names().indexOf(slicing.metric());
    if (metric < 0) {
      throw new BadInputException(
          "unknown metric "
              + BadInputException.quote(slicing.metric())
              + "; "
              + Suggestion.of(slicing.metric(), metricSet.names()));
    }
    int count = slicing.count();
    double from = request.warmup() + slicing.skip() * request.horizon();
    double[] values = new double[3 * count];
    MetricSet.RunTotals last = from == 0 ? metricSet.blank() : active.readAt(from);
    MetricSet.RunTotals first = last;
    for (int slice = 0; slice < count; slice++) {
      MetricSet.RunTotals next = active.readAt(from + (length - from) * (slice + 1) / count);
      MetricSet.RunTotals judged =
          plan == null ? next : metricSet.withCensoredWaits(last, next, active.run);
      MetricDefinition.Term term = metricSet.term(metric, last, judged, request.horizon());
      // A plan is judged by the metric's own value in each slice.
      values[slice] = plan == null ? term.sum() : metricSet.between(last, judged)[metric];
      values[count + slice] = term.weight();
      values[2 * count + slice] = active.run.isEmpty() ? 1 : 0;
      last = next;
    }
    if (!metricSet.isAdditive(metric) && plan == null) {
      // Sectioning: the slices keep their spread, and are centred on the value of the whole.
      double shift =
          metricSet.term(metric, first, last, request.horizon()).sum()
              - StatUtils.mean(values, 0, count);
      IntStream.range(0, count).forEach(slice -> values[slice] += shift);
    }
    return new Result(values, active.trouble());
  }

  ActiveRun begin(Trial trial, InputDraw draw) {
    return begin(trial, draw, networks(trial, draw));
  }

  ActiveRun begin(Trial trial, InputDraw draw, NavigableMap<Double, FlowNetwork> drawn) {
    return begin(trial, drawn, start.draw(draw, trial.runSeed()));
  }

  ActiveRun begin(Trial trial, NavigableMap<Double, FlowNetwork> drawn, InitialState initial) {
    return new ActiveRun(
        new FlowRun(drawn.firstEntry().getValue(), initial, trial.runSeed()),
        initial,
        drawn,
        metricSet,
        request.warmup());
  }

  NavigableMap<Double, FlowNetwork> networks(Trial trial, InputDraw draw) {
    NavigableMap<Double, FlowNetwork> drawn = new TreeMap<>();
    networks.forEach(
        (from, own) -> {
          FlowNetwork network = plan == null ? own.draw(draw) : plan.apply(own.draw(draw));
          drawn.put(
              from,
              trial.sampling().antithetic() ? network.withDistributions(trial::sampled) : network);
        });
    return drawn;
  }

  private static void refuseIfTooMany(double events) {
    if (events > MAX_EVENTS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "this would simulate about %.1e events, and the limit is %.0e; shorten the time, use"
                  + " fewer replications, or check the units of the arrivals",
              events,
              MAX_EVENTS));
    }
  }
}
