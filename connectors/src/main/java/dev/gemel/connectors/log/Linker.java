package dev.gemel.connectors.log;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.decode.RowNote;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.EventMarks;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Links the steps of each entity into whole visits, for logs that leave out some. It takes events
 * in order of time, and gives them in none.
 */
final class Linker {
  /** An entity is forgotten once this many others have come after it. */
  private static final int MAX_ENTITIES = 1_000_000;

  private static final long NEVER = Long.MIN_VALUE;

  /** An open visit, under the id that its events get. */
  private static final class Open {
    final Event first;
    final String id;
    @Nullable Event start;

    Open(Event first, String id) {
      this.first = first;
      this.id = id;
    }
  }

  private static final class History {
    final List<Open> open = new ArrayList<>(1);
    long lastEnd = NEVER;

    /** The station of a visit that ended with no start, if that was its last. */
    @Nullable String unstarted;

    /** The station of its last visit. */
    @Nullable String left;
  }

  private final Map<String, History> entities = new LinkedHashMap<>(16, 0.75f, true);
  private final Consumer<Event> out;
  private final Quality quality;
  private final long tolerance;

  private final boolean keepsRepeats;

  private Linker(Consumer<Event> out, Quality quality, LogLayout layout) {
    keepsRepeats = !layout.extras().allOthers();
    this.out = out;
    this.quality = quality;
    this.tolerance = Event.micros(layout.tolerance());
  }

  static void link(Iterable<Event> events, Consumer<Event> out, Quality quality, LogLayout layout) {
    Linker linker = new Linker(out, quality, layout);
    List<Event> instant = new ArrayList<>();
    for (Event event : events) {
      if (!instant.isEmpty() && instant.get(0).time() != event.time()) {
        linker.take(instant);
      }
      instant.add(event);
    }
    linker.take(instant);
  }

  /** Within an instant, open visits end first, whatever the order of the rows. */
  private void take(List<Event> instant) {
    List<Event> rest = new ArrayList<>();
    for (Event event : instant) {
      if (!event.type().concernsEntity() || event.entity().isEmpty()) {
        out.accept(event);
      } else if (event.type() == EventType.END
          && find(event, visit -> visit.start != null) != null) {
        leave(event);
      } else {
        rest.add(event);
      }
    }
    for (Event event : inOrder(rest)) {
      if (isIdle(event)) {
        continue;
      }
      switch (event.type()) {
        case ARRIVE -> arrive(event);
        case START -> start(event);
        default -> leave(event);
      }
    }
    instant.clear();
  }

  /** Visits that are over within the instant come first, in the order of their rows. */
  private static List<Event> inOrder(List<Event> events) {
    if (events.size() < 2) {
      return events;
    }
    Map<List<String>, List<Event>> visits = new LinkedHashMap<>();
    events.forEach(
        event ->
            visits
                .computeIfAbsent(List.of(event.entity(), event.station()), key -> new ArrayList<>())
                .add(event));
    visits.values().forEach(visit -> visit.sort(Comparator.comparing(Event::type)));
    return visits.values().stream()
        .sorted(
            Comparator.comparing(
                visit -> visit.get(visit.size() - 1).type().compareTo(EventType.END) < 0))
        .flatMap(List::stream)
        .toList();
  }

  /** Whether it skips a step that was never entered, or repeats a status. */
  private boolean isIdle(Event event) {
    if (EventMarks.has(event, EventMarks.SKIP) && find(event, visit -> true) == null) {
      quality.note(RowNote.PASSED_OVER, event.origin());
      return true;
    }
    boolean repeats =
        EventMarks.has(event, EventMarks.STATUS)
            && switch (event.type()) {
              case ARRIVE -> find(event, visit -> true) != null;
              case START -> find(event, visit -> visit.start != null) != null;
              default ->
                  find(event, visit -> true) == null && event.station().equals(history(event).left);
            };
    if (repeats) {
      quality.note(RowNote.UNCHANGED, event.origin());
      // It changes nothing, but tells a twin how far time has come.
      if (keepsRepeats) {
        out.accept(event);
      }
    }
    return repeats;
  }

  private void arrive(Event event) {
    if (find(
            event,
            visit ->
                visit.first.type() == EventType.START
                    && event.time() - visit.first.time() <= tolerance)
        != null) {
      quality.note(RowNote.CLOCK_SKEW, event.origin());
    } else {
      open(event, event.time());
    }
  }

  private void start(Event event) {
    History history = history(event);
    Open visit = find(event, open -> open.start == null);
    if (visit == null
        && event.station().equals(history.unstarted)
        && event.time() - history.lastEnd <= tolerance) {
      quality.note(RowNote.CLOCK_SKEW, event.origin());
      history.unstarted = null;
      return;
    }
    if (visit == null) {
      quality.note(RowNote.NO_ARRIVAL, event.origin());
      visit = open(event, free(history, event));
    }
    visit.start = event;
    emit(event, event.time(), EventType.START, visit);
  }

  /** A service that is aborted has ended; one with no start filled the time since the last step. */
  private void leave(Event event) {
    History history = history(event);
    Open visit = find(event, open -> (open.start != null) == (event.type() == EventType.END));
    visit = visit != null ? visit : find(event, open -> true);
    visit = visit != null ? visit : open(event, free(history, event));
    boolean unstarted = visit.start == null && event.type() == EventType.END;
    if (unstarted) {
      quality.note(RowNote.NO_START, event.origin());
      emit(
          event,
          visit.first.type() == EventType.ARRIVE
              ? visit.first.time()
              : history.open.size() == 1 && history.lastEnd != NEVER
                  ? history.lastEnd
                  : event.time(),
          EventType.START,
          visit);
    }
    emit(event, event.time(), visit.start != null ? EventType.END : event.type(), visit);
    history.open.remove(visit);
    history.lastEnd = event.time();
    history.left = event.station();
    history.unstarted = unstarted ? event.station() : null;
  }

  /** Since when an entity has had nothing else to do. */
  private static long free(History history, Event event) {
    return history.open.isEmpty() && history.lastEnd != NEVER ? history.lastEnd : event.time();
  }

  private Open open(Event event, long arrived) {
    List<Open> open = history(event).open;
    if (open.size() >= 1000) {
      throw new BadInputException(
          event
              .origin()
              .says(
                  "the entity "
                      + quote(event.entity())
                      + " is in 1000 visits at once; name the column that tells entities apart,"
                      + " under 'log' in the model"));
    }
    Set<String> taken =
        open.stream()
            .filter(visit -> visit.first.station().equals(event.station()))
            .map(visit -> visit.id)
            .collect(Collectors.toSet());
    String id = event.entity();
    for (int piece = 2; taken.contains(id); piece++) {
      id = event.entity() + "#" + piece;
    }
    if (!taken.isEmpty()) {
      quality.note(RowNote.OVERLAP, event.origin());
    }
    Open visit = new Open(event, id);
    open.add(visit);
    emit(event, arrived, EventType.ARRIVE, visit);
    return visit;
  }

  /**
   * The oldest that fits at the event's station: of its row if there is one, or else of its server.
   */
  private @Nullable Open find(Event event, Predicate<Open> fits) {
    return history(event).open.stream()
        .filter(visit -> visit.first.station().equals(event.station()) && fits.test(visit))
        .min(
            Comparator.comparingInt(
                visit ->
                    visit.first.origin().equals(event.origin())
                        ? 0
                        : requireNonNullElse(visit.start, visit.first)
                                .server()
                                .equals(event.server())
                            ? 1
                            : 2))
        .orElse(null);
  }

  private History history(Event event) {
    History history = entities.computeIfAbsent(event.entity(), entity -> new History());
    if (entities.size() > MAX_ENTITIES) {
      entities.remove(entities.keySet().iterator().next());
    }
    return history;
  }

  private void emit(Event like, long time, EventType type, Open visit) {
    out.accept(
        new Event(
            time,
            like.timeIsGuessed(),
            type,
            visit.id,
            like.station(),
            like.source(),
            type == like.type() || type != EventType.ARRIVE ? like.server() : "",
            "",
            Double.NaN,
            "",
            like.origin(),
            EventMarks.without(like.attributes())));
  }
}
