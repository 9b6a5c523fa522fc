package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.internal.json.WatchJson;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.watch.Alert;
import dev.gemel.twin.internal.watch.AlertKind;
import dev.gemel.twin.internal.watch.ForecastMonitor;
import dev.gemel.twin.internal.watch.ForecastOutcome;
import dev.gemel.twin.internal.watch.RecordedTwin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** All that a live twin knows. It is a function of the entries that it has had. Not thread-safe. */
public final class TwinState extends Stateful<TwinState> {
  private static final long DAY = Event.micros(86_400.0);
  private static final long DECADE = 3653 * DAY;
  private static final int ENTRIES_BETWEEN_REVIEWS = 16;
  private static final String LAG = "lag";

  private final ServingPlan plan;
  final String site;
  private RecordedTwin twin;
  private List<Publication> lateRejections = new ArrayList<>(0);
  private int omitted;
  @Stored private ForecastMonitor watch;
  @Stored private long skipped;

  @Stored(optional = true)
  private long entries;

  @Stored("heard")
  private long lastAcceptedAt;

  // What the latest change of the model lost.
  @Stored private List<String> reset = List.of();
  @Stored private List<String> removed = List.of();

  TwinState(ServingPlan plan, String site) {
    this.plan = plan;
    this.site = site;
    twin =
        new RecordedTwin(
            plan.file().model(),
            plan.schedule(),
            plan.remembered(),
            (event, reason) -> lateRejections.add(deadLetter(event, reason)));
    watch = new ForecastMonitor(plan.file().model(), plan.schedule());
  }

  /** A twin that has no stored state. It starts from its file, if it has one. */
  static TwinState initial(ServingPlan plan, String site) {
    TwinState state = new TwinState(plan, site);
    plan.start(site).ifPresent(saved -> state.note(state.twin.restore(saved)));
    return state;
  }

  @Override
  public TwinState copy() {
    TwinState copy = super.copy();
    copy.twin = twin.copy();
    copy.lateRejections = new ArrayList<>(0);
    return copy;
  }

  public String name() {
    return plan.twin(site);
  }

  public ServingPlan plan() {
    return plan;
  }

  public RecordedTwin twin() {
    return twin;
  }

  public ForecastMonitor watch() {
    return watch;
  }

  /** What was reset or removed by the latest model change that lost anything. */
  public RecordedTwin.Changes changes() {
    return new RecordedTwin.Changes(reset, removed);
  }

  /** How many records the model's mapping has skipped. */
  public long skipped() {
    return skipped;
  }

  /** The seconds since it read the last event that it accepted; empty if there was none. */
  public OptionalDouble silence() {
    return lastAcceptedAt == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(Math.max(0, System.currentTimeMillis() - lastAcceptedAt) / 1000.0);
  }

  /** A warning if this is a copy that had no time for all the events that are held for it. */
  public Optional<String> omissionWarning() {
    return Optional.of(omitted)
        .filter(events -> events > 0)
        .map(
            events ->
                "the twin has yet to learn from " + events + " or more events; ask again later");
  }

  /** Notes that a copy goes without so many entries that are held for it. */
  void omit(int held) {
    omitted = held;
  }

  /** A twin's file, without the events. */
  public TwinFile export() {
    return TwinFile.of(plan.name(), site, twin.save());
  }

  /** Fires or clears the alert that events are not reaching it. */
  void reportLag(Optional<String> why, Consumer<Publication> out) {
    watch.reportFaults(
        why.map(text -> Map.of(LAG, text)).orElse(Map.of()), LAG::equals, now(), listener(out));
  }

  boolean isLagging() {
    return watch.alerts().firing().stream()
        .anyMatch(alert -> alert.kind() == AlertKind.FEED && alert.subject().equals(LAG));
  }

  void clearAlerts(Consumer<Publication> out) {
    watch.clearAll(listener(out));
  }

  private long now() {
    return Math.max(0, twin.intake().clock());
  }

  /** Gives a copy the entries that its original has yet to get. Only readings are cut short. */
  void applyHeld(List<Entry> held, Duration effort) {
    long deadline = System.nanoTime() + effort.toNanos();
    omitted = held.size();
    for (Entry entry : held) {
      if (entry.isReading() && deadline - System.nanoTime() <= 0) {
        return;
      }
      apply(entry, published -> {});
      omitted--;
    }
  }

  void apply(Entry entry, Consumer<Publication> out) {
    if (entry.content() instanceof Entry.Received came) {
      long accepted = twin.intake().accepted();
      long read = twin.history().latest();
      Optional<String> refusal = offer(came.event(), entry.read());
      lastAcceptedAt =
          twin.intake().accepted() > accepted
              ? Math.max(lastAcceptedAt, entry.read())
              : lastAcceptedAt;
      if (refusal.isPresent() && !twin.intake().keepsAside(came.event())) {
        out.accept(deadLetter(came.event(), refusal.get()));
      }
      sendLateRejections(out);
      if (twin.history().latest() != read) {
        watch.score(twin.history(), listener(out));
      }
    } else if (entry.content() instanceof Entry.Unreadable unreadable) {
      out.accept(
          Publication.deadLetter(
              name(), twin.intake().reject(unreadable.reason()), unreadable.record()));
    } else if (entry.content() instanceof Entry.Forecasted forecasted) {
      watch.add(forecasted.forecast(), listener(out));
      watch.score(twin.history(), listener(out));
    } else {
      skipped++;
    }
    if (!(entry.content() instanceof Entry.Forecasted)
        && (++entries % ENTRIES_BETWEEN_REVIEWS == 0 || twin.hasFailed())) {
      watch.reportFaults(twin.faults(), subject -> !subject.equals(LAG), now(), listener(out));
    }
  }

  /** Sends the dead letters of events that were accepted or kept aside at first. */
  void sendLateRejections(Consumer<Publication> out) {
    if (!lateRejections.isEmpty()) {
      lateRejections.forEach(out);
      lateRejections.clear();
    }
  }

  /** Clears the alerts that the current model no longer evaluates. */
  void clearObsoleteAlerts(Consumer<Publication> out) {
    watch.clearObsolete(listener(out));
  }

  @Override
  public Saved save() {
    return super.save().put("twin", twin.save());
  }

  /** Returns what is lost because the model has changed since the save. */
  RecordedTwin.Changes load(Saved saved) {
    restore(saved);
    return note(twin.restore(saved.part("twin")));
  }

  private RecordedTwin.Changes note(RecordedTwin.Changes changes) {
    if (changes.any()) {
      reset = changes.reset();
      removed = changes.removed();
    }
    return changes;
  }

  private Publication deadLetter(Event event, String reason) {
    return Publication.deadLetter(name(), reason, EventJson.write(event, false));
  }

  /**
   * An event that meets a fault of Gemel's would otherwise stop the stream for good, at every
   * restart.
   */
  private Optional<String> offer(Event event, long read) {
    if (leapsAhead(event.time(), 1000 * read)) {
      return Optional.of(
          twin.intake()
              .reject(
                  event
                      .origin()
                      .says(
                          "the time "
                              + Event.instant(event.time())
                              + " lies too far in the future; check the sender's clock and the unit"
                              + " of its times")));
    }
    try {
      return twin.intake().offer(event, 1000 * read);
    } catch (RuntimeException e) {
      return Optional.of(
          twin.intake()
              .reject(
                  event.origin().says("Gemel failed at this event (" + e + "); please report it")));
    }
  }

  private ForecastMonitor.Listener listener(Consumer<Publication> out) {
    return new ForecastMonitor.Listener() {
      @Override
      public void alerted(Alert alert) {
        out.accept(Publication.of(OutputTopic.ALERTS, name(), WatchJson.alert(alert)));
      }

      @Override
      public void scored(Map<String, ForecastOutcome> byMetric) {
        out.accept(Publication.of(OutputTopic.SCORES, name(), WatchJson.scores(byMetric)));
      }
    };
  }

  /**
   * Event time cannot go back, so accepting a far-future event would strand the twin. A twin that
   * is already in the future follows a simulation, which may begin up to ten years ahead.
   */
  private boolean leapsAhead(long time, long now) {
    if (time <= now + DAY) {
      return false;
    }
    long clock = twin.intake().clock();
    return clock == Long.MIN_VALUE ? time > now + DECADE : clock <= now + DAY && time > clock + DAY;
  }
}
