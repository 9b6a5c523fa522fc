package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Visit;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.twin.calibration.Beliefs;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.mirror.Mend;
import dev.gemel.twin.mirror.Mirror;
import dev.gemel.twin.mirror.StationMirror;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The mirrored state and the posteriors at one moment. Immutable; later events do not affect it.
 */
public final class Snapshot {
  /** How many entities a station holds. */
  public record Occupancy(int waiting, int inService) {}

  private final Model model;
  private final Instant at;
  private final Mirror mirror;
  private final Beliefs beliefs;

  /** The stations whose servers a what-if has set, whatever their logged capacity. */
  private final Set<String> restaffed;

  private final boolean frozen;

  /** Takes over a mirror and beliefs that have been brought up to {@code at}. */
  public Snapshot(Model model, Instant at, Mirror mirror, Beliefs beliefs) {
    this(model, at, mirror, beliefs, Set.of(), false);
  }

  private Snapshot(
      Model model,
      Instant at,
      Mirror mirror,
      Beliefs beliefs,
      Set<String> restaffed,
      boolean frozen) {
    this.model = model;
    this.at = at;
    this.mirror = mirror;
    this.beliefs = beliefs;
    this.restaffed = restaffed;
    this.frozen = frozen;
  }

  public Model model() {
    return model;
  }

  public Instant at() {
    return at;
  }

  public Map<String, Occupancy> state() {
    Map<String, Occupancy> state = new LinkedHashMap<>();
    for (StationSpec spec : model.stations()) {
      StationMirror station = mirror.station(state.size());
      state.put(spec.name(), new Occupancy(station.waiting().size(), station.inService().size()));
    }
    return state;
  }

  /** The posterior of each input, by names such as {@code agents.service}. */
  public Map<String, InputSummary> inputs() {
    return InputSummary.of(model, posteriors(), new Horizon(seconds(), 0, model.slots()));
  }

  /** How often each flaw of the stream was mended. */
  public Map<Mend, Long> mends() {
    return mirror.mends();
  }

  /** What was mended, what was left out, and which inputs have no data yet. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    mends().forEach((mend, count) -> warnings.add(mend.describe(count)));
    warnings.addAll(beliefs.warnings());
    model
        .learnedInputs()
        .forEach(
            (name, input) -> {
              if (!input.informed() && beliefs.observations(name) == 0) {
                warnings.add(
                    name
                        + " has no data yet, so it is little more than a wide guess; a prior in the"
                        + " model would help");
              }
            });
    return warnings;
  }

  /** The warnings that a forecast over so many seconds would give of queues that can only grow. */
  public List<String> overloads(double seconds) {
    return Overload.warnings(model, estimate(seconds), seconds);
  }

  /** The network for the next so many seconds, with each input at its point estimate. */
  public FlowNetwork estimate(double seconds) {
    return new Networks(posteriors(), new Horizon(seconds(), seconds, model.slots()), true).draw(0);
  }

  public Forecast forecast(Request request) {
    return forecast(request, () -> {});
  }

  /** As above; {@code progress} hears of each finished run, on any thread. */
  public Forecast forecast(Request request, Runnable progress) {
    return new Experiment(this, posteriors(), request).run(progress);
  }

  /** Passes on the visits of a forecast's first run, with times in seconds after the snapshot. */
  public void trace(Request request, Consumer<Visit> log) {
    new Experiment(this, posteriors(), request).trace(log);
  }

  /**
   * The same moment under a changed model. With one seed, the two forecasts are paired run by run.
   */
  public Snapshot whatIf(WhatIf change) {
    change.requireVariantOf(model);
    return new Snapshot(change.model(), at, mirror, beliefs, change.restaffed(), frozen);
  }

  /**
   * This state, with each input fixed at its estimate in {@code fitted}: a simulation fitted once.
   */
  public Snapshot frozenAs(Snapshot fitted) {
    return new Snapshot(model, at, mirror, fitted.beliefs, restaffed, true);
  }

  double seconds() {
    return Event.seconds(Event.micros(at));
  }

  Mirror mirror() {
    return mirror;
  }

  boolean isUncertain() {
    return !frozen && (!model.learnedInputs().isEmpty() || model.hasFittedInputs());
  }

  private Inputs posteriors() {
    return new Inputs(model, beliefs, mirror, restaffed, frozen);
  }
}
