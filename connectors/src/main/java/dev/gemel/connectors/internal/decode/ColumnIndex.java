package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which column holds each field, for one set of column names. A table that lacks Gemel's own names,
 * or maps its times or entity, is called foreign. Aliases apply only there, since Gemel's own
 * layout ignores all other columns.
 */
public final class ColumnIndex {

  private static final int MAX_OTHER_COLUMNS = 50;
  static final List<Field> EVENT = List.of(Field.TIME, Field.TYPE);
  static final List<Field> VISIT = List.of(Field.ENTITY, Field.ARRIVED, Field.STARTED, Field.ENDED);

  private final List<String> names;

  private final Map<String, String> renamed = new LinkedHashMap<>();

  private final MappingRules rules;
  private final Map<Field, int[]> positions = new EnumMap<>(Field.class);
  private final RowFilter filter;

  private final boolean foreign;
  final boolean completionsOnly;
  private final RowFields.Layout layout;

  /** Whether the type is a status, which a row may repeat. */
  private final boolean status;

  private final int siteColumn;
  private final int dueColumn;
  private final Map<AttributeColumn, Integer> attributes = new LinkedHashMap<>();

  /** Those of a table with a column for each sensor, and their positions. */
  private final Map<SensorColumn, Integer> sensors;

  /** The event of each row, if they have one time and no type. */
  final @Nullable EventType bare;

  /** In a {@code stream}, only Gemel's own names and the mapped ones count. */
  ColumnIndex(List<String> names, MappingRules rules, boolean stream) {
    this.names = names;
    this.rules = rules;
    place(Field::named);
    boolean complete =
        positions.keySet().containsAll(EVENT) || positions.keySet().containsAll(VISIT);
    boolean remapped =
        Stream.of(EVENT, VISIT, List.of(Field.WAIT, Field.SERVICE))
            .flatMap(List::stream)
            .anyMatch(field -> rules.columns().containsKey(field.label()));
    foreign = !stream && (!complete || remapped);
    if (foreign) {
      // Beside a lifecycle column, "type" is the type of the entity and not of the event.
      if (names.stream().anyMatch(name -> Field.aliased(name) == Field.TYPE)) {
        positions.remove(Field.TYPE);
      }
      place(Field::aliased);
    }
    placeMapped(stream);
    sensors = SensorTable.find(names, positions, rules, this::index);
    if (!sensors.isEmpty()) {
      positions.remove(Field.ENDED);
    }
    // A row with a start and another time is a visit, which ends at that other time.
    if (foreign
        && positions.containsKey(Field.STARTED)
        && (positions.containsKey(Field.ENDED) || positions.containsKey(Field.TIME))
        && !rules.columns().containsKey("type")) {
      positions.remove(Field.TYPE);
      int[] time = positions.remove(Field.TIME);
      positions.computeIfAbsent(Field.ENDED, field -> time);
    }
    positions.forEach(
        (field, indices) -> {
          if (Field.named(names.get(indices[0])) != field) {
            renamed.put(field.label(), names.get(indices[0]));
          }
        });

    // A process log with one time for each step gives the step's end.
    completionsOnly =
        foreign
            && !positions.containsKey(Field.TYPE)
            && positions.keySet().containsAll(List.of(Field.TIME, Field.ENTITY, Field.STATION));
    siteColumn = rules.siteColumn() == null ? -1 : index(rules.siteColumn());

    dueColumn = index(Event.DUE);
    EventType ofBareRows = rules.extras().bareRows();
    boolean isBare =
        !completionsOnly
            && sensors.isEmpty()
            && !positions.keySet().containsAll(EVENT)
            && Stream.of(Field.STARTED, Field.ENDED, Field.WAIT, Field.SERVICE).noneMatch(this::has)
            && (positions.containsKey(Field.ARRIVED) || positions.containsKey(Field.TIME));
    bare = ofBareRows == EventType.ORDER || isBare ? ofBareRows : null;
    findAttributes();
    // A stream has no summary in which to report a corrected time, so it corrects none.
    layout =
        new RowFields.Layout(
            rules,
            stream,
            foreign,
            foreign || remapped,
            stream ? 0 : Event.micros(rules.tolerance()),
            ColumnUnits.of(rules, this::columnOf));
    String type = columnOf(Field.TYPE);
    boolean changed = index("op") >= 0 && index("after") >= 0;

    status =
        (changed && has(Field.TYPE))
            || rules.format().equals("debezium")
            || Field.normalised(type).equals("lifecyclestate");
    filter = new RowFilter(rules, columnOf(Field.ENTITY), this::indexOfColumnOrField);
  }

  private void placeMapped(boolean stream) {
    Set<Integer> taken = new HashSet<>();
    rules
        .columns()
        .forEach(
            (key, columns) -> {
              Field field = Field.ofKey(key);
              int[] found = columns.stream().mapToInt(this::index).filter(i -> i >= 0).toArray();
              // A stream may mix mapped records with Gemel's own, which is what a replay sends.
              boolean ignored =
                  columns.isEmpty()
                      && Set.of(Field.STATION, Field.CLASS, Field.SERVER, Field.ID).contains(field);
              if (!stream || found.length > 0 || ignored) {
                positions.put(field, found);
              }
              IntStream.of(found).forEach(taken::add);
            });
    positions.values().removeIf(indices -> indices.length == 0);
    // A row's key is shared by all its changes, so it cannot tell a repeated event.
    boolean keyed = rules.format().equals("debezium") || rules.format().equals("connect");
    boolean lengths = has(Field.WAIT) || has(Field.SERVICE);
    positions
        .entrySet()
        .removeIf(
            each ->
                !rules.columns().containsKey(each.getKey().label())
                    && (each.getKey() == Field.ID
                        ? keyed || taken.contains(each.getValue()[0])
                        : lengths && taken.contains(each.getValue()[0])));
  }

  private String columnOf(Field field) {
    int[] indices = positions.get(field);
    return indices == null ? "" : names.get(indices[0]);
  }

  boolean has(@Nullable Field field) {
    return positions.containsKey(field);
  }

  boolean isForeign() {
    return foreign;
  }

  /** Negative if there is no such column. */
  int position(String column) {
    return index(column);
  }

  /** The columns that give neither a field nor an attribute of the model. */
  List<String> unread() {
    List<String> unused = unused();
    rules.extras().attributes().stream()
        .map(attributes::get)
        .filter(Objects::nonNull)
        .map(names::get)
        .forEach(unused::remove);
    unused.removeIf(name -> !sensors.isEmpty() && names.indexOf(name) == siteColumn);
    return unused;
  }

  private void findAttributes() {
    for (AttributeColumn attribute : rules.extras().attributes()) {
      attributes.put(
          attribute,
          index(attribute.column()) >= 0 ? index(attribute.column()) : index(attribute.name()));
    }
    attributes.values().removeIf(position -> position < 0);
    if (rules.extras().allOthers()) {
      // A site is not an attribute, and would decide where the event goes.
      unused().stream()
          .filter(
              name ->
                  (Field.named(name) == null
                          || (Field.named(name) == Field.STATE && sensors.isEmpty()))
                      && names.indexOf(name) != dueColumn
                      && !name.equalsIgnoreCase("site"))
          .limit(MAX_OTHER_COLUMNS)
          .forEach(
              name -> attributes.put(new AttributeColumn(name, name, false), names.indexOf(name)));
    }
    if (rules.extras().allOthers() && !rules.extras().guessesSensors()) {
      // A replay without the model cannot know which of these columns the twin's mapping reads.
      Stream.of(Field.STATION, Field.SERVER, Field.CLASS)
          .map(field -> renamed.get(field.label()))
          .filter(Objects::nonNull)
          .forEach(
              name -> attributes.put(new AttributeColumn(name, name, false), names.indexOf(name)));
    }
  }

  private List<String> unused() {
    List<String> unused = new ArrayList<>(names);
    positions.forEach(
        (field, indices) -> {
          if (field != Field.STATE || rules.columns().containsKey(field.label())) {
            IntStream.of(indices).mapToObj(names::get).forEach(unused::remove);
          }
        });
    sensors.values().forEach(position -> unused.remove(names.get(position)));
    return unused;
  }

  private void place(Function<String, @Nullable Field> fieldOf) {
    for (int i = 0; i < names.size(); i++) {
      Field field = fieldOf.apply(names.get(i));
      if (field != null) {
        positions.putIfAbsent(field, new int[] {i});
      }
    }
  }

  private int indexOfColumnOrField(String name) {
    int[] field = positions.get(Field.named(name));
    return index(name) >= 0 || field == null ? index(name) : field[0];
  }

  /** A number that is no column's name counts the columns from 1. */
  private int index(String column) {
    int named =
        names.contains(column)
            ? names.indexOf(column)
            : names.stream().map(Field::normalised).toList().indexOf(Field.normalised(column));
    return named < 0 && column.matches("\\d{1,3}") && Integer.parseInt(column) <= names.size()
        ? Integer.parseInt(column) - 1
        : named;
  }

  /**
   * Whether its rows may leave out an entity's entry into a queue, or show its steps overlapping.
   */
  public boolean needsLinking() {
    return (foreign || status) && bare == null && positions.containsKey(Field.ENTITY);
  }

  public Set<SensorColumn> sensors() {
    return sensors.keySet();
  }

  /** By field, the name of its column where that is not the field's own. */
  public Map<String, String> renamed() {
    return renamed;
  }

  /** The site that a row names, even if it is no event; empty if there is no such column. */
  public Optional<String> site(Row row) {
    return siteColumn < 0 ? Optional.empty() : Optional.of(TextFile.clean(row.cell(siteColumn)));
  }

  /** Why a row is left out, if it is. Rows must come in order. */
  public Optional<RowNote> skips(Row row) {
    if (row.fault() != null) {
      return Optional.empty();
    }
    // A device sends many values, of which the model maps a few.
    if (row.isIgnored()
        || (!rules.extras().sensors().isEmpty()
            && sensors.isEmpty()
            && has(Field.TIME)
            && !has(Field.TYPE)
            && !has(Field.ENTITY)
            && bare == null)) {
      return Optional.of(RowNote.NO_EVENT);
    }

    return filter.skips(row, () -> cell(row, Field.ENTITY));
  }

  /** Picks a row's fields, or throws a {@link BadInputException} to reject it. */
  public RowFields read(Row row, Event.Origin origin) {
    return read(row, origin, false);
  }

  /** With {@code decimalComma}, an attribute such as 1,234 is less than 2. */
  public RowFields read(Row row, Event.Origin origin, boolean decimalComma) {
    if (row.fault() != null) {
      throw new BadInputException(row.fault());
    }

    RowFields fields = new RowFields(origin, layout, status);
    for (Field field : positions.keySet()) {
      String cell = cell(row, field);
      if (cell.equals(Row.NESTED)
          && renamed.containsKey(field.label())
          && !rules.columns().containsKey(field.label())) {
        // A column that was only guessed must not cost the row.
        cell =
            Stream.of("name", "username", "id")
                .map(key -> row.cell(index(columnOf(field) + "." + key)))
                .filter(inner -> !inner.isEmpty() && !inner.equals(Row.NESTED))
                .findFirst()
                .orElse("");
      }
      if (field == Field.STATE && (!sensors.isEmpty() || !fields.isOfState())) {
        continue;
      }
      Map<String, String> translations = rules.values().get(field.label());
      fields.put(
          field,
          translations == null ? cell : translations.getOrDefault(TextFile.clean(cell), cell));
    }
    sensors.forEach(
        (sensor, position) -> {
          String cell = TextFile.clean(row.cell(position));
          boolean state = sensor.sensor().equals(SensorColumn.STATE);
          boolean unfit =
              rules.extras().guessesSensors()
                  && !sensor.isBuiltIn()
                  && !RowFields.isNumber(AttributeColumn.plain(cell, decimalComma));
          if (!unfit
              && !(state ? cell.isEmpty() : CellKind.isMissing(cell))
              && !rules.missing().contains(cell)) {
            fields.addSensor(
                sensor,
                state
                    ? rules
                        .values()
                        .getOrDefault(SensorColumn.STATE, Map.of())
                        .getOrDefault(cell, cell)
                    : AttributeColumn.plain(cell, decimalComma));
          }
        });
    if (!sensors.isEmpty()) {
      fields.holdsSensors();
    }
    if (completionsOnly) {
      fields.put(Field.TYPE, "end");
    }
    Map<String, String> values = attributes.isEmpty() ? Map.of() : new HashMap<>();
    for (Map.Entry<AttributeColumn, Integer> attribute : attributes.entrySet()) {
      String value = attribute.getKey().read(row.cell(attribute.getValue()), decimalComma);
      if (!value.isEmpty() && !rules.missing().contains(value)) {
        values.put(attribute.getKey().name(), value);
      }
    }
    fields.describe(Map.copyOf(values), row.cell(dueColumn), bare);
    return fields;
  }

  /** The first of a field's columns that is filled in. */
  private String cell(Row row, Field field) {
    int[] indices = requireNonNull(positions.get(field));
    String cell = "";
    for (int i = 0;
        i < indices.length && (cell.isEmpty() || (field.isTime() && CellKind.isMissing(cell)));
        i++) {
      cell = row.cell(indices[i]);
      cell = field.isTime() && rules.missing().contains(cell) ? "" : cell;
    }
    return cell;
  }
}
