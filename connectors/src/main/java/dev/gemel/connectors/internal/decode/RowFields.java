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
import dev.gemel.twin.internal.intake.EventMarks;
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
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The fields of one row, and the events that they imply. */
public final class RowFields {
  private static final int MAX_VALUE_LENGTH = 1000;
  private static final Pattern NUMBER =
      Pattern.compile(
          "[-+]?\\d{1,15}(?:\\.\\d{0,30}|,(?:\\d{1,2}|\\d{4,30}))?(?:[eE][-+]?\\d{1,2})?");

  /** As seconds since 1970, a smaller number would be before 1974. */
  private static final double SMALL_TIME = 1e8;

  private final Map<Field, String> values = new EnumMap<>(Field.class);
  private final Event.Origin origin;
  private final Layout layout;
  private final boolean foreign;
  private final boolean status;
  private int part;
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
   * What all rows with the same columns share.
   *
   * @param foreign whether they are a file's, in another tool's layout
   * @param mapped whether they are in such a layout, in a file or a stream
   * @param tolerance the microseconds by which a time may run back
   * @param units the seconds that 1 stands for, where the model or a column's name says
   */
  record Layout(
      MappingRules rules,
      boolean stream,
      boolean foreign,
      boolean mapped,
      long tolerance,
      Map<Field, Double> units) {}

  /** A {@code status} tells where its entity is, which may be where it was before. */
  RowFields(Event.Origin origin, Layout layout, boolean status) {
    this.origin = origin;
    this.layout = layout;
    this.status = status;
    mapped = layout.rules.columns();
    foreign = layout.foreign;
  }

  public Event.Origin origin() {
    return origin;
  }

  /** Whether it has the fields that a step or a visit needs. */
  public boolean isComplete() {
    return sensors != null
        || (values.containsKey(Field.TYPE) && values.containsKey(Field.TIME))
        || has(Field.WAIT)
        || has(Field.SERVICE)
        || (values.containsKey(Field.STARTED)
            && values.containsKey(Field.ENDED)
            && !values.containsKey(Field.TIME));
  }

  /** Lets {@code times} infer the style of dates from this row. */
  public void showTimes(Times times) {
    for (Field field : values.keySet()) {
      if (field.isTime() && hasTime(field) && !isCounted(field)) {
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

  /** {@code rowsBefore} counts the earlier rows of the same record or line. */
  List<Event> events(Context context, int rowsBefore) {
    part = rowsBefore;
    if (foreign
        && layout.units.isEmpty()
        && isSmall(get(has(Field.TIME) ? Field.TIME : Field.ENDED))
        && context.times.countsSeconds()) {
      context.notes.accept(RowNote.SMALL_TIMES, origin);
    }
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
    if ((values.containsKey(Field.ARRIVED)
            || (layout.mapped && (has(Field.STARTED) || has(Field.SERVICE))))
        && !(has(Field.TIME) && has(Field.TYPE))) {
      return new VisitRow(this, layout, context).events();
    }
    String label = required(Field.TYPE).toLowerCase(Locale.ROOT);
    EventType type = EventWords.type(label, status);
    if (type == null && layout.mapped && EventWords.movesNothing(label)) {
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
              + Suggestion.of(label, EventWords.OWN.keySet()));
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
    Event event = event(context.clock.next(read(Field.TIME, context)), type, value, context);
    return List.of(
        EventWords.isSkip(label)
            ? EventMarks.add(event, EventMarks.SKIP, "")
            : status && type.concernsEntity()
                ? EventMarks.add(event, EventMarks.STATUS, "")
                : event);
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

  String rowId() {
    return Integer.toHexString(origin.prefix().hashCode() & 0xFFFF)
        + "-"
        + origin.number()
        + (part == 0 ? "" : "-" + part);
  }

  /** A visit's server is not known on arrival, though a lifecycle step may name one already. */
  Event event(WallClock.Reading time, EventType type, double value, Context context) {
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
        single && (!foreign || mapped.containsKey("id")) ? get(Field.ID) : "",
        origin,
        attributes);
  }

  boolean has(Field field) {
    return values.containsKey(field);
  }

  void set(Field field, String value) {
    values.put(field, value);
  }

  void setTime(Field field, Timestamp time) {
    values.put(field, time.iso());
  }

  boolean hasTime(Field field) {
    return !CellKind.isMissing(get(field));
  }

  /** Whether a time is a number of some unit since the clock began. */
  private boolean isCounted(Field field) {
    return layout.units.containsKey(field) && isSmall(get(field));
  }

  private static boolean isSmall(String text) {
    return !text.isEmpty()
        && text.indexOf(':') < 0
        && isNumber(text)
        && Math.abs(number(text)) < SMALL_TIME;
  }

  boolean isTimeOfDay(Field field) {
    return values.containsKey(Field.DATE) && TimesOfDay.is(get(field));
  }

  private String time(Field field) {
    return isTimeOfDay(field) ? TimesOfDay.on(required(Field.DATE), get(field)) : get(field);
  }

  Timestamp read(Field field, Context context) {
    if (isCounted(field)) {
      return new Timestamp(
          Event.micros(number(get(field)) * layout.units.getOrDefault(field, 1.0)), false);
    }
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

  static double number(String written) {
    boolean percent = written.endsWith("%");
    String text = percent ? written.substring(0, written.length() - 1).strip() : written;
    if (!NUMBER.matcher(text).matches()) {
      throw new BadInputException(
          "the value " + quote(text) + " is not a plain number; write one like 8 or 2.5");
    }
    return Double.parseDouble(text.replace(',', '.')) / (percent ? 100 : 1);
  }

  String get(Field field) {
    return values.getOrDefault(field, "");
  }

  String required(Field field) {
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

  /** Whether it is one event, and no visit. */
  public boolean isEvent() {
    return has(Field.TYPE) && has(Field.TIME);
  }
}
