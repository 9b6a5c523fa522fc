package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.Map;
import java.util.Optional;

/**
 * Learns one input from what the mirror observes at its source or station, and overrides the
 * observations that bear on it. Times are seconds since the epoch, rounded to {@code resolution}.
 * Learners have fixed seeds, so their posteriors depend on the events alone.
 */
public abstract class InputLearner extends Stateful<InputLearner> {
  final Model model;
  private final InputId<?> id;

  /** All that the model says about how it learns. If that changes, it starts afresh. */
  private final String terms;

  InputLearner(Model model, InputId<?> id, String terms) {
    this.model = model;
    this.id = id;
    this.terms = terms;
  }

  /** Observation began at this time. */
  public void begin(double time) {}

  /** An entity of the source came from outside, unannounced. */
  public void entered(double time, double resolution) {}

  /** An entity of the source has these attributes. */
  public void described(String entity, double[] attributes, double time) {}

  /** What could follow since some time did so after a delay, or never, which is an infinite one. */
  public void followedUp(FollowUp.Kind kind, double since, double delay, double time) {}

  /** A counter of the source's arrivals was read. */
  public void counted(Reading reading) {}

  /** A phase ended, or was right-censored. */
  public void durationObserved(
      Phase phase,
      EntityHistory entity,
      double from,
      double until,
      boolean ended,
      double resolution) {}

  /** An entity went from the source, or from the station, to a target. */
  public void routed(EntityHistory entity, int target, double time) {}

  public void balkingObserved(int waiting, boolean balked, double time) {}

  /** States, counters or signals have shown something of the station's machines. */
  public void machineObserved(MachineObservation observation, double now, StationMirror station) {}

  /** Whether the failure that was observed last is this input's, and so not a random one. */
  public boolean explainsFailure() {
    return false;
  }

  /** All events of an instant at the station are in. */
  public void settle(double now, StationMirror station, double resolution) {}

  /** Adds its posterior at a time up to which nothing more happened. No event may follow. */
  public abstract void conclude(double at, Mirror mirror, Posteriors into);

  /** Adds the effective sample size of its particles, if it has any, by the input's name. */
  public void effectiveSizes(Map<String, Double> into) {}

  /** Adds itself to the checkpoint of its source or station. */
  public void saveIn(Saved owner) {
    owner.put(key(), save().put("terms", terms));
  }

  /** Restores its part of its owner's checkpoint. False if it has to start afresh. */
  public boolean restoreFrom(Saved owner, CheckpointCompatibility compatibility) {
    Optional<Saved> kept = compatibility.take(owner, key(), terms, name());
    kept.ifPresent(saved -> restore(saved, compatibility.renumbering));
    return kept.isPresent();
  }

  /** To be overridden if the state refers to sources or stations by their indexes. */
  void restore(Saved saved, Renumbering renumbering) {
    restore(saved);
  }

  String name() {
    return id.name(model);
  }

  String key() {
    return id.kind().key + (id.source() < 0 ? "" : "." + model.sources().get(id.source()).name());
  }
}
