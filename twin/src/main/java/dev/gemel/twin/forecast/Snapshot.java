package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.TrafficEquations;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.calibration.Calibration;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Correction;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Order;
import dev.gemel.twin.internal.network.NetworkSampler;
import dev.gemel.twin.internal.sensor.SensedPosterior;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The mirrored state and the posteriors at one moment. Immutable; later events do not affect it.
 */
public final class Snapshot {
  /** How many entities a station holds. */
  public record Occupancy(int waiting, int inService) {}

  private final WhatIf scenario;
  private final Model model;
  private final Instant at;
  private final Mirror mirror;
  private final Posteriors learned;

  /** Those of this moment, even if the inputs are frozen as they were at another. */
  private final List<SensedPosterior> blocks;

  private final boolean frozen;
  private final KnownDemand demand;

  /** What the feed's faults give it to say. */
  private final List<String> caveats;

  /**
   * Takes over a calibration, and brings it up to a time with the instants that it has yet to see.
   */
  @Internal
  public static Snapshot of(
      Model model, long at, Calibration calibration, List<List<Observation>> held) {
    held.forEach(calibration::observe);
    Calibration.JointPosterior posterior = calibration.conclude(Event.seconds(at));
    return new Snapshot(
        new WhatIf(model, Set.of()),
        Event.instant(at),
        calibration.mirror(),
        posterior.inputs(),
        posterior.blocks(),
        false,
        KnownDemand.NONE,
        List.of());
  }

  private Snapshot(
      WhatIf scenario,
      Instant at,
      Mirror mirror,
      Posteriors learned,
      List<SensedPosterior> blocks,
      boolean frozen,
      KnownDemand demand,
      List<String> caveats) {
    this.caveats = caveats;
    this.demand = demand;
    this.blocks = blocks;
    this.scenario = scenario;
    this.model = simulated(scenario);
    this.at = at;
    this.mirror = mirror;
    this.learned = learned;
    this.frozen = frozen;
  }

  public Model model() {
    return model;
  }

  public Instant at() {
    return at;
  }

  /** Where only sensors report, it is the median of the posterior. */
  public Map<String, Occupancy> state() {
    Map<String, Occupancy> state = state(model, mirror);
    blocks.forEach(
        block ->
            StartingState.typical(block)
                .forEach((station, held) -> state.put(model.stations().get(station).name(), held)));
    return state;
  }

  @Internal
  public static Map<String, Occupancy> state(Model model, Mirror mirror) {
    Map<String, Occupancy> state = new LinkedHashMap<>();
    for (StationSpec spec : model.program() == null ? model.stations() : List.<StationSpec>of()) {
      state.put(
          spec.name(), new Occupancy(mirror.waiting(state.size()), mirror.inService(state.size())));
    }
    return state;
  }

  /** The posterior of each input, by names such as {@code agents.service}. */
  public Map<String, InputSummary> inputs() {
    return inputs(true);
  }

  /** The same, perhaps without those that a station has for each class. */
  @Internal
  public Map<String, InputSummary> inputs(boolean ofClasses) {
    return learned
        .program()
        .map(ProgramRuns::inputs)
        .orElseGet(
            () ->
                InputSummary.of(
                    posteriors(scenario), new Horizon(seconds(), 0, model.slots()), ofClasses));
  }

  @Internal
  public PlantStatus plant() {
    return new PlantStatus(model, mirror, seconds());
  }

  /** The status of the rules, by the real system's levels. */
  @Internal
  public PolicyState policy() {
    return mirror.policy().state().copy().follow(model.policy().rules());
  }

  /** The latest change points of each input that is watched for them, earliest first. */
  @Internal
  public Map<String, List<Change>> changes() {
    return new TreeMap<>(learned.changes());
  }

  /** Whether a learned input has data or a prior to go on. */
  public boolean knows(String input) {
    return learned.observations(input) > 0
        || requireNonNull(model.learnedInputs().get(input)).informed();
  }

  /** Whether no learned input has any data. */
  public boolean isBlank() {
    return model.learnedInputs().keySet().stream()
        .allMatch(input -> learned.observations(input) == 0);
  }

  /** How often each kind of flaw in the stream was corrected. */
  @Internal
  public Map<Correction, Long> mends() {
    return mirror.corrections();
  }

  /**
   * Which inputs have no data yet, what was left out, and what was corrected, in that order. Those
   * that say the same of several inputs are grouped.
   */
  public List<String> warnings() {
    return Warnings.grouped(model, allWarnings());
  }

  List<String> allWarnings() {
    return Stream.concat(
            caveats.stream(),
            SnapshotWarnings.of(model, mirror, learned, blocks, demand, seconds()).stream())
        .toList();
  }

  /** The warnings that a forecast over so many seconds would give of queues that can only grow. */
  public List<String> overloads(double seconds) {
    FlowNetwork estimate = estimate(seconds);
    return scenario.later().isEmpty()
        ? Overload.warnings(model, estimate, new TrafficEquations(estimate, seconds), seconds)
        : List.of();
  }

  /** About how many events one run over so many seconds takes, at most. */
  public double expectedEvents(double seconds) {
    if (model.program() != null) {
      return prepare(seconds, 0).asItIs().expectedEvents();
    }
    Horizon horizon = new Horizon(seconds(), seconds, model.slots());
    return Stream.concat(Stream.of(scenario), scenario.later().values().stream())
            .mapToDouble(
                part ->
                    new TrafficEquations(
                            NetworkSampler.estimate(posteriors(part), horizon), seconds)
                        .expectedEvents())
            .max()
            .orElseThrow()
        + knownEvents(seconds)
        + setUpEvents();
  }

  /** The network for the next so many seconds, with each input at its point estimate. */
  public FlowNetwork estimate(double seconds) {
    return NetworkSampler.estimate(
        posteriors(scenario), new Horizon(seconds(), seconds, model.slots()));
  }

  public Forecast forecast(Request request) {
    return forecast(request, () -> {});
  }

  /** As above; {@code progress} receives each finished run, on any thread. */
  public Forecast forecast(Request request, Runnable progress) {
    return forecast(request, Questions.NONE, progress);
  }

  public Forecast forecast(Request request, Questions questions, Runnable progress) {
    return learned
        .program()
        .map(posterior -> ProgramRuns.forecast(this, posterior, request, questions, progress))
        .orElseGet(() -> experiment(request, questions).run(progress));
  }

  /** For experiments that measure {@code horizon} seconds after a warm-up. */
  @Internal
  public Plannable prepare(double horizon, double warmup) {
    return new Plannable(
        learned
            .program()
            .map(posterior -> ProgramRuns.scenario(this, posterior, horizon, warmup))
            .orElseGet(() -> replicator(new Request(horizon, warmup, 1, 0, 1))));
  }

  /** Passes on the visits of a forecast's first run, with times in seconds after the snapshot. */
  public void trace(Request request, Consumer<Visit> log) {
    experiment(request, Questions.NONE).trace(log);
  }

  /**
   * The same moment under a changed model. With one seed, the two forecasts are paired run by run.
   */
  public Snapshot whatIf(WhatIf change) {
    change.requireVariantOf(scenario.model());
    Stream.concat(Stream.of(change), change.later().values().stream())
        .forEach(part -> MachinePlacement.requireKnown(part.model(), mirror));
    return new Snapshot(change, at, mirror, learned, blocks, frozen, demand, caveats);
  }

  /** The same moment with these arrivals to come. */
  @Internal
  public Snapshot with(KnownDemand known) {
    return new Snapshot(scenario, at, mirror, learned, blocks, frozen, known, caveats);
  }

  /** The same, with more to warn of. */
  @Internal
  public Snapshot warningOf(List<String> more) {
    return new Snapshot(
        scenario,
        at,
        mirror,
        learned,
        blocks,
        frozen,
        demand,
        Stream.concat(more.stream(), caveats.stream()).toList());
  }

  /** Whether it has been given orders or a trace, of which a twin's record says nothing. */
  @Internal
  public boolean hasKnownDemand() {
    return !demand.equals(KnownDemand.NONE);
  }

  /** For the questions that ask when something will happen. */
  @Internal
  public FirstPassage firstPassage(Request request) {
    return new FirstPassage(this, request);
  }

  /** The text of a category's value, as far as it is known. */
  @Internal
  public DoubleFunction<String> labels() {
    Map<Double, String> known = new HashMap<>();
    return code ->
        known.computeIfAbsent(
            code,
            key ->
                Attribute.label(
                    code,
                    Stream.of(
                            model.labels(), mirror.attributes().labels(), demand.labels().stream())
                        .flatMap(labels -> labels)));
  }

  /**
   * This state, with each input fixed at its estimate in {@code fitted}: a simulation fitted once.
   */
  public Snapshot frozenAs(Snapshot fitted) {
    return new Snapshot(scenario, at, mirror, fitted.learned, blocks, true, demand, caveats);
  }

  boolean reportsStates(int station) {
    return mirror.station(station).states().reportsStates();
  }

  double seconds() {
    return Event.seconds(Event.micros(at));
  }

  StartingState startingState(Request request, double listedUntil) {
    return new StartingState(
        model, mirror, blocks, learned, seconds(), demand, request, listedUntil);
  }

  /** The orders of the request, and of the twin's book unless a trace replaces them. */
  Stream<Order> orders() {
    return Stream.concat(
        demand.orders().stream(),
        demand.hasTrace() ? Stream.empty() : mirror.orders().open().stream());
  }

  /** About how many events the known arrivals of so many seconds cause. */
  double knownEvents(double seconds) {
    long count =
        orders().filter(order -> order.arrives() - seconds() <= seconds).count()
            + demand.trace().stream()
                .filter(entry -> entry.arrives() - demand.traceFrom() <= seconds)
                .count();
    return count * (1.0 + model.stations().size());
  }

  /** Setting a run up costs about an event for each entity, and for each class at each station. */
  double setUpEvents() {
    return IntStream.range(0, model.stations().size())
        .mapToDouble(i -> mirror.waiting(i) + mirror.inService(i) + model.sources().size())
        .sum();
  }

  boolean isUncertain() {
    return !frozen
        && (model.hasDoubt()
            || model.sources().stream()
                .anyMatch(source -> learned.observations(source.name() + ".attributes") > 0)
            || scenario.later().values().stream().anyMatch(change -> change.model().hasDoubt()));
  }

  private ForecastRuns experiment(Request request, Questions questions) {
    return new ForecastRuns(
        this,
        replicator(request, 0, ForecastRuns.measuresClasses(model, request, questions)),
        request,
        questions);
  }

  private Replicator replicator(Request request) {
    return replicator(request, 0, true);
  }

  /** {@code listedUntil} says which of the twin's own orders are followed. */
  Replicator replicator(Request request, double listedUntil, boolean ofClasses) {
    model.requireNetwork("this question");
    NavigableMap<Double, ModelInputs> inputs = new TreeMap<>(Map.of(0.0, posteriors(scenario)));
    scenario.later().forEach((after, change) -> inputs.put(after, posteriors(change)));
    return new Replicator(this, inputs, request, listedUntil, ofClasses);
  }

  private Model simulated(WhatIf under) {
    return demand.hasTrace() ? under.model().withoutArrivals() : under.model();
  }

  private ModelInputs posteriors(WhatIf under) {
    return new ModelInputs(
        new InputKind.Context(simulated(under), mirror, under.restaffed()), learned, frozen);
  }
}
