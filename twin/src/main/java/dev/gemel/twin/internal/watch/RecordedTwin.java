package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.PlantStatus;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.calibration.Calibration;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A twin that keeps a history of its totals, and can be copied and saved. Not thread-safe. */
public final class RecordedTwin {
  private final Model model;
  private final Calibration calibration;
  private final TotalsHistory history;
  private final Intake intake;

  /** The system as the latest event left it, and the steps that led there. */
  public record CurrentState(
      Map<String, Snapshot.Occupancy> state, TotalsHistory past, PlantStatus plant) {}

  /** {@code rejectedLater} receives the events that were first accepted or set aside. */
  public RecordedTwin(
      Model model,
      ForecastSchedule schedule,
      int remembered,
      BiConsumer<Event, String> rejectedLater) {
    this.model = model;
    calibration = new Calibration(model);
    history = new TotalsHistory(model, schedule.every(), ForecastSchedule.MAX_STEPS + 1);
    intake = new Intake(model, remembered, this::observe, rejectedLater);
  }

  /** An independent copy. */
  public RecordedTwin copy() {
    return new RecordedTwin(this);
  }

  private RecordedTwin(RecordedTwin other) {
    model = other.model;
    calibration = new Calibration(other.calibration);
    history = other.history.copy();
    intake = other.intake.copy(this::observe);
  }

  public Model model() {
    return model;
  }

  public Intake intake() {
    return intake;
  }

  /** The steps that no late event can change any more. */
  public TotalsHistory history() {
    return history;
  }

  public Map<String, Double> effectiveSizes() {
    return calibration.effectiveSizes();
  }

  /**
   * Copies what a snapshot at this time needs. The work is left to the supplier, which is called
   * once, on any thread.
   */
  public Supplier<Snapshot> freeze(long at) {
    List<List<Observation>> held = intake.heldUpTo(at);
    Calibration copy = new Calibration(calibration);
    List<String> warnings = intake.warnings();
    return () -> Snapshot.of(model, at, copy, held).warningOf(warnings);
  }

  /** By subject, a message for each fault of the feed that could bias a forecast. */
  public Map<String, String> faults() {
    Map<String, String> faults = intake.faults();
    calibration.mirror().losses().ifPresent(message -> faults.put("lost events", message));
    calibration.failure().ifPresent(trace -> faults.put("model", trace));
    return faults;
  }

  /** Whether an exception in its model has stopped it. */
  public boolean hasFailed() {
    return calibration.failure().isPresent();
  }

  /** Far cheaper than a snapshot, since nothing is learned. */
  public CurrentState present() {
    Mirror mirror = calibration.mirror().copy();
    TotalsHistory past = history.copy();
    intake
        .latest()
        .ifPresent(
            latest -> {
              for (List<Observation> instant :
                  intake.heldUpTo(Math.max(latest, intake.released()))) {
                past.readBefore(instant.get(0).event().time(), mirror);
                if (model.program() == null) {
                  mirror.apply(instant, MirrorListener.IGNORED);
                }
              }
              mirror.conclude(Event.seconds(latest), MirrorListener.IGNORED);
            });
    return new CurrentState(
        Snapshot.state(model, mirror),
        past,
        new PlantStatus(model, mirror, Event.seconds(intake.latest().orElse(0))));
  }

  public Saved save() {
    return new Saved()
        .put("names", Renumbering.names(model))
        .put("intake", intake.save())
        .put("calibration", calibration.save())
        .put("chronicle", history.save());
  }

  /**
   * Restores saved state, perhaps of another model, and says what it could not keep. This twin must
   * be new.
   */
  public Changes restore(Saved saved) {
    Saved names = saved.part("names");
    Renumbering renumbering = new Renumbering(names, model);
    intake.restore(saved.part("intake"));
    saved.find("chronicle").ifPresent(part -> history.restore(part, renumbering));
    return new Changes(
        List.copyOf(calibration.restore(saved.part("calibration"), renumbering)),
        Stream.concat(
                gone(names.texts("sources"), renumbering::source),
                gone(names.texts("stations"), renumbering::station))
            .toList());
  }

  /** Fills in the station and the class that an event left implicit under the saved model. */
  public static Event spelledOut(Event event, Saved saved) {
    List<String> stations = saved.part("names").texts("stations");
    List<String> sources = saved.part("names").texts("sources");
    return event.with(
        stations.size() == 1 && event.station().isEmpty() ? stations.get(0) : event.station(),
        sources.size() == 1 ? sources.get(0) : event.source());
  }

  /** Whether saved state has the sources and stations of this twin. */
  public boolean hasNamesOf(Saved saved) {
    return saved.part("names").values().equals(Renumbering.names(model).values());
  }

  /**
   * What was lost because the model changed.
   *
   * @param reset the inputs that are learned afresh
   * @param removed the sources and stations that are gone, and their entities with them
   */
  public record Changes(List<String> reset, List<String> removed) {
    public boolean any() {
      return !reset.isEmpty() || !removed.isEmpty();
    }

    public String describe() {
      return "the model was changed"
          + (reset.isEmpty() ? "" : "; reset, to be learned afresh: " + String.join(", ", reset))
          + (removed.isEmpty()
              ? ""
              : "; removed, with their entities: " + String.join(", ", removed))
          + "; all other inputs kept their posteriors";
    }
  }

  private static Stream<String> gone(List<String> names, IntUnaryOperator index) {
    return IntStream.range(0, names.size())
        .filter(i -> index.applyAsInt(i) < 0)
        .mapToObj(names::get);
  }

  private void observe(List<Observation> instant) {
    history.readBefore(instant.get(0).event().time(), calibration.mirror());
    calibration.observe(instant);
  }
}
