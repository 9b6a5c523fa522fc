package dev.gemel.connectors.internal.decode;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Formulas;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of one row, and the events that they imply. */
public final class RowFields {
  private static final int MAX_VALUE_LENGTH = 1000;
  private static final Pattern NUMBER =
      Pattern.compile(
          "[-+]?\\d{1,15}(?:\\.\\d{0,30}|,(?:\\d{1,2}|\\d{4,30}))?(?:[eE][-+]?\\d{1,2})?");
  private static final long HALF_A_DAY = Event.micros(43_200);
  private static final Map<String, EventType> TYPES = new LinkedHashMap<>();

  /** The lifecycle words of XES and of process-mining tools. */
  private static final Map<String, EventType> LIFECYCLE_TRANSITIONS = new HashMap<>();

  private static final Set<String> IGNORED_TRANSITIONS =
      Set.of("assign", "assigned", "reassign", "suspend", "resume", "unknown");
  private static final List<String> OUTCOMES = List.of("served", "abandoned", "lost");

  static {
    Stream.of(EventType.values()).forEach(type -> TYPES.put(type.label(), type));
    addTransitions(EventType.ARRIVE, "schedule scheduled enqueue queued");
    addTransitions(EventType.START, "started");
    addTransitions(EventType.END, "complete completed finish finished");
    addTransitions(
        EventType.ABANDON,
        "withdraw ate_abort pi_abort manualskip autoskip cancel cancelled canceled");
  }

  private final Map<Field, String> values = new EnumMap<>(Field.class);
  private final Event.Origin origin;
  private final boolean foreign;
  private final long tolerance;
  private final Map<String, List<String>> mapped;
  private Map<String, String> attributes = Map.of();
  private String due = "";

  /** The cells of a table with a column for each sensor; null in any other. */
  private @Nullable Map<SensorColumn, String> sensors;

  private @Nullable EventType bare;

  /** What all rows of a source share. {@code intern} gives one instance of a repeated name. */
  record Context(
      Times times,
      WallClock clock,
      UnaryOperator<String> intern,
      BiConsumer<RowNote, Event.Origin> notes) {}

  /**
   * A {@code foreign} row is in another tool's layout. {@code mapped} has the columns that the user
   * named.
   */
  RowFields(
      Event.Origin origin, boolean foreign, double tolerance, Map<String, List<String>> mapped) {
    this.mapped = mapped;
    this.origin = origin;
    this.foreign = foreign;
    this.tolerance = Event.micros(tolerance);
  }

  private static void addTransitions(EventType type, String words) {
    Stream.of(words.split(" ", -1)).forEach(word -> LIFECYCLE_TRANSITIONS.put(word, type));
  }

  public Event.Origin origin() {
    return origin;
  }

  /** Whether it has the fields that a step or a visit needs. */
  public boolean isComplete() {
    return sensors != null
        || (values.containsKey(Field.TYPE) && values.containsKey(Field.TIME))
        || (values.containsKey(Field.STARTED)
            && values.containsKey(Field.ENDED)
            && !values.containsKey(Field.TIME));
  }

  /** Lets {@code times} infer the style of dates from this row. */
  public void showTimes(Times times) {
    for (Field field : values.keySet()) {
      if (field.isTime() && hasTime(field)) {
        times.see(time(field));
      }
    }
    if (bare == EventType.ORDER && !CellKind.isMissing(due)) {
      times.see(due);
    }
  }

  /** Only an order uses {@code dueText}. {@code type} is the event of a row that has no other. */
  void describe(Map<String, String> ofEntity, String dueText, @Nullable EventType type) {
    attributes = ofEntity;
    due = dueText;
    bare = type;
  }

  boolean isOfState() {
    return get(Field.TYPE).equalsIgnoreCase(EventType.STATE.label());
  }

  Map<SensorColumn, String> holdsSensors() {
    sensors = sensors == null ? new LinkedHashMap<>() : sensors;
    return sensors;
  }

  void addSensor(SensorColumn sensor, String cell) {
    if (cell.equals(Row.NESTED) || cell.length() > MAX_VALUE_LENGTH) {
      throw new BadInputException(
          quote(sensor.column()) + " is an object, a list or a long text; send one value");
    }
    holdsSensors().put(sensor, cell);
  }

  void put(Field field, String value) {
    if (value.equals(Row.NESTED)) {
      throw new BadInputException(
          "'" + field.label() + "' is an object or a list; send text or a number");
    }
    if (value.length() > MAX_VALUE_LENGTH) {
      throw new BadInputException(
          "'"
              + field.label()
              + "' is over the limit of "
              + MAX_VALUE_LENGTH
              + " characters; shorten it");
    }
    values.put(field, field.isTime() ? value : TextFile.clean(value));
  }

  List<Event> events(Context context) {
    if (sensors != null) {
      return readings(sensors, context);
    } else if (bare == EventType.ORDER) {
      return List.of(order(Field.ARRIVED, context));
    } else if (bare != null) {
      Field time = values.containsKey(Field.ARRIVED) ? Field.ARRIVED : Field.TIME;
      required(time);
      values.putIfAbsent(Field.ENTITY, rowId());
      return List.of(event(context.clock.next(read(time, context)), bare, Double.NaN, context));
    }
    if ((values.containsKey(Field.ARRIVED) || (foreign && values.containsKey(Field.STARTED)))
        && !(values.containsKey(Field.TIME) && values.containsKey(Field.TYPE))) {
      return visit(context);
    }
    String label = required(Field.TYPE).toLowerCase(Locale.ROOT);
    EventType type = TYPES.getOrDefault(label, LIFECYCLE_TRANSITIONS.get(label));
    if (type == null && foreign && IGNORED_TRANSITIONS.contains(label)) {
      context.notes.accept(RowNote.IGNORED_TRANSITION, origin);
      return List.of();
    }
    if (type == null) {
      throw new BadInputException(
          "unknown type "
              + quote(get(Field.TYPE))
              + (mapped.containsKey("type")
                  ? ", which neither log.values nor log.skip names; "
                  : "; ")
              + Suggestion.of(label, TYPES.keySet()));
    }
    if (type == EventType.ORDER) {
      return List.of(order(Field.TIME, context));
    }
    if (type.concernsEntity() && !mapped.getOrDefault("entity", List.of()).isEmpty()) {
      required(Field.ENTITY);
    }
    double value =
        type == EventType.CAPACITY || type == EventType.READING
            ? number(required(Field.VALUE))
            : Double.NaN;
    required(Field.TIME);
    return List.of(event(context.clock.next(read(Field.TIME, context)), type, value, context));
  }

  /** One event for each sensor that has a value in the row. */
  private List<Event> readings(Map<SensorColumn, String> cells, Context context) {
    required(Field.TIME);
    Event row =
        event(
            context.clock.next(read(Field.TIME, context)), EventType.READING, Double.NaN, context);
    List<Event> events = new ArrayList<>();
    cells.forEach(
        (sensor, cell) -> {
          boolean state = sensor.sensor().equals(SensorColumn.STATE);
          try {
            events.add(
                new Event(
                    row.time(),
                    row.timeIsGuessed(),
                    state ? EventType.STATE : EventType.READING,
                    "",
                    sensor.station().isEmpty() ? row.station() : sensor.station(),
                    row.source(),
                    row.server(),
                    state
                        ? context.intern.apply(cell)
                        : sensor.sensor().isEmpty() ? row.sensor() : sensor.sensor(),
                    state ? Double.NaN : number(cell),
                    "",
                    origin,
                    attributes));
          } catch (BadInputException e) {
            throw e.at(quote(sensor.column()));
          }
        });
    if (events.isEmpty()) {
      context.notes.accept(RowNote.NO_READINGS, origin);
    }
    return events;
  }

  /** {@code placed} holds the time at which it became known. */
  private Event order(Field placed, Context context) {
    required(Field.ENTITY);
    required(placed);
    required(Field.ARRIVED);
    WallClock.Reading arrives = context.clock.after(read(Field.ARRIVED, context), Long.MIN_VALUE);
    if (!CellKind.isMissing(due)) {
      Map<String, String> all = new HashMap<>(attributes);
      try {
        all.put(
            Event.DUE,
            BigDecimal.valueOf(
                    context.clock.after(context.times.parse(due), arrives.micros()).micros(), 6)
                .toPlainString());
      } catch (BadInputException e) {
        throw e.at(Event.DUE);
      }
      attributes = Map.copyOf(all);
    }
    return event(
        placed == Field.ARRIVED ? arrives : context.clock.next(read(placed, context)),
        EventType.ORDER,
        Event.seconds(arrives.micros()),
        context);
  }

  private String rowId() {
    return Integer.toHexString(origin.prefix().hashCode() & 0xFFFF) + "-" + origin.number();
  }

  private List<Event> visit(Context context) {
    if (foreign && !values.containsKey(Field.ENTITY)) {
      values.put(Field.ENTITY, rowId());
      values.put(Field.ARRIVED, get(hasTime(Field.ARRIVED) ? Field.ARRIVED : Field.STARTED));
    }
    required(Field.ENTITY);
    String outcome = get(Field.OUTCOME).toLowerCase(Locale.ROOT);
    boolean unserved = outcome.equals("abandoned") || outcome.equals("lost");
    if (hasTime(Field.ABANDONED)
        && (unserved || (!hasTime(Field.STARTED) && !hasTime(Field.ENDED)))) {
      values.put(Field.STARTED, "");
      values.put(Field.ENDED, get(Field.ABANDONED));
    }
    boolean started = hasTime(Field.STARTED);
    if (started && unserved) {
      throw new BadInputException(
          "the visit is " + outcome + " but has 'started'; clear one of them");
    }
    if (!started && hasTime(Field.ENDED) && !outcome.isEmpty() && !OUTCOMES.contains(outcome)) {
      throw new BadInputException(
          "unknown outcome "
              + quote(outcome)
              + " of a visit that never started; "
              + Suggestion.of(outcome, OUTCOMES));
    }
    List<Event> events = new ArrayList<>(3);
    step(events, Field.ARRIVED, EventType.ARRIVE, context);
    step(events, Field.STARTED, EventType.START, context);
    step(
        events,
        Field.ENDED,
        started || outcome.equals("served") ? EventType.END : EventType.ABANDON,
        context);
    if (events.isEmpty() && !foreign) {
      throw new BadInputException("the visit has no times; fill in 'arrived'");
    }
    if (events.isEmpty()) {
      context.notes.accept(RowNote.NO_TIMES, origin);
    }
    return events;
  }

  /** Adds a visit's next event. Small clock skew is resolved in favour of the start's time. */
  private void step(List<Event> events, Field field, EventType type, Context context) {
    if (!hasTime(field)) {
      return;
    }
    Timestamp time = read(field, context);
    if (events.isEmpty()) {
      events.add(event(context.clock.next(time), type, Double.NaN, context));
      return;
    }
    long before = events.get(events.size() - 1).time();
    WallClock.Reading reading = context.clock.after(time, before - tolerance);
    if (reading.micros() < before - HALF_A_DAY && isTimeOfDay(field)) {
      reading =
          context.clock.after(new Timestamp(time.micros() + 2 * HALF_A_DAY, time.local()), before);
    }
    if (reading.micros() < before - tolerance) {
      throw new BadInputException(
          "'"
              + field.label()
              + "' ("
              + get(field)
              + ") is before the step that precedes it; correct the times, or raise log.tolerance"
              + " in the model");
    }
    if (reading.micros() < before) {
      context.notes.accept(RowNote.CLOCK_SKEW, origin);
      if (type == EventType.START) {
        events.set(0, event(reading, EventType.ARRIVE, Double.NaN, context));
      } else {
        reading = new WallClock.Reading(before, reading.guessed());
      }
    }
    events.add(event(reading, type, Double.NaN, context));
  }

  /** A visit's server is not known on arrival, though a lifecycle step may name one already. */
  private Event event(WallClock.Reading time, EventType type, double value, Context context) {
    UnaryOperator<String> intern = context.intern;
    boolean single = values.containsKey(Field.TYPE) && values.containsKey(Field.TIME);
    return new Event(
        time.micros(),
        time.guessed(),
        type,
        get(Field.ENTITY),
        intern.apply(Formulas.read(get(Field.STATION))),
        intern.apply(Formulas.read(get(Field.CLASS))),
        type == EventType.ARRIVE && !(foreign && single) ? "" : intern.apply(get(Field.SERVER)),
        intern.apply(get(type == EventType.STATE ? Field.STATE : Field.SENSOR)),
        value,
        single && !foreign ? get(Field.ID) : "",
        origin,
        attributes);
  }

  private boolean hasTime(Field field) {
    return !CellKind.isMissing(get(field));
  }

  private boolean isTimeOfDay(Field field) {
    return values.containsKey(Field.DATE) && TimesOfDay.is(get(field));
  }

  private String time(Field field) {
    return isTimeOfDay(field) ? TimesOfDay.on(required(Field.DATE), get(field)) : get(field);
  }

  private Timestamp read(Field field, Context context) {
    try {
      return context.times.parse(time(field));
    } catch (BadInputException e) {
      throw TimesOfDay.is(time(field))
          ? new BadInputException(
              quote(get(field))
                  + " has no date; write it like 2026-03-01T14:30:00, or name the column of dates"
                  + " under log.date in the model (for init: --map date=COLUMN)")
          : e;
    }
  }

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  private static double number(String written) {
    boolean percent = written.endsWith("%");
    String text = percent ? written.substring(0, written.length() - 1).strip() : written;
    if (!NUMBER.matcher(text).matches()) {
      throw new BadInputException(
          "the value " + quote(text) + " is not a plain number; write one like 8 or 2.5");
    }
    return Double.parseDouble(text.replace(',', '.')) / (percent ? 100 : 1);
  }

  private String get(Field field) {
    return values.getOrDefault(field, "");
  }

  private String required(Field field) {
    if (get(field).isEmpty()) {
      List<String> columns = mapped.getOrDefault(field.label(), List.of());
      throw new BadInputException(
          columns.isEmpty()
              ? "'" + field.label() + "' is missing; add it"
              : quote(columns.get(0))
                  + " is missing; add it, or correct log."
                  + field.label()
                  + " in the model");
    }
    return get(field);
  }
}
