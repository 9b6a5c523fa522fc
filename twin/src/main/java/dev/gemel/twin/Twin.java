package dev.gemel.twin;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.calibration.Calibration;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * A live copy of a real system. The same events give the same twin, whether they come from a file,
 * a topic or a program. Thread-safe.
 */
public final class Twin {
  private final Model model;
  private final Calibration calibration;
  private final Intake intake;

  public Twin(Model model) {
    this.model = model;
    calibration = new Calibration(model);
    intake = new Intake(model, calibration::observe);
  }

  public Model model() {
    return model;
  }

  /** Takes an event. A bad one is counted and skipped, and the reason is returned. */
  public synchronized Optional<String> offer(Event event) {
    return intake.offer(event);
  }

  /** Counts a record that could not be read as an event. */
  public synchronized void reject(String reason) {
    intake.reject(reason);
  }

  public synchronized EventCounts counts() {
    return intake.counts();
  }

  /** The time of the latest event, if there has been one. */
  public synchronized Optional<Instant> time() {
    return intake.latest().stream().mapToObj(Event::instant).findFirst();
  }

  /** The twin at the time of its latest event. */
  public Snapshot snapshot() {
    return snapshot(OptionalLong.empty());
  }

  /** The twin at a time, from the events up to it. It cannot go back beyond the feed's lateness. */
  public Snapshot snapshot(Instant at) {
    return snapshot(OptionalLong.of(Event.micros(at)));
  }

  /** Its whole state, for a twin of the same model to {@link #restore}. */
  @Internal
  public synchronized Saved save() {
    return new Saved()
        .put("names", Renumbering.names(model))
        .put("intake", intake.save())
        .put("calibration", calibration.save());
  }

  /**
   * Restores saved state, and returns the inputs that a changed model learns afresh. This twin must
   * be new.
   */
  @Internal
  public synchronized Set<String> restore(Saved saved) {
    intake.restore(saved.part("intake"));
    return calibration.restore(
        saved.part("calibration"), new Renumbering(saved.part("names"), model));
  }

  private Snapshot snapshot(OptionalLong asked) {
    long at;
    Calibration copy;
    List<List<Observation>> held;
    List<String> warnings;
    synchronized (this) {
      at = asked.orElseGet(intake::present);
      held = intake.heldUpTo(at);
      copy = new Calibration(calibration);
      warnings = intake.warnings();
    }
    return Snapshot.of(model, at, copy, held).warningOf(warnings);
  }
}
