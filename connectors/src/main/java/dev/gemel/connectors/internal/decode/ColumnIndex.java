package dev.gemel.connectors.internal.decode;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which column holds each field, for one set of column names. A table that lacks Gemel's own names,
 * or maps its times or entity, is called foreign. Aliases apply only there, since Gemel's own
 * layout ignores all other columns.
 */
public final class ColumnIndex {
  private static final int MAX_LISTED = 12;
  private static final int MAX_OTHER_COLUMNS = 50;
  private static final List<Field> EVENT = List.of(Field.TIME, Field.TYPE);
  private static final List<Field> VISIT =
      List.of(Field.ENTITY, Field.ARRIVED, Field.STARTED, Field.ENDED);

  private final List<String> names;

  private final Map<String, String> renamed = new LinkedHashMap<>();

  private final MappingRules rules;
  private final Map<Field, int[]> positions = new EnumMap<>(Field.class);
  private final List<Map<Integer, String>> skipRules = new ArrayList<>();

  private final boolean foreign;
  private final boolean completionsOnly;
  private final double tolerance;
  private final int siteColumn;
  private final int dueColumn;
  private final Map<AttributeColumn, Integer> attributes = new LinkedHashMap<>();

  /** Those of a table with a column for each sensor, and their positions. */
  private final Map<SensorColumn, Integer> sensors;

  /** The event of each row, if they have one time and no type. */
  private final @Nullable EventType bare;

  /** In a {@code stream}, only Gemel's own names and the mapped ones count. */
  ColumnIndex(List<String> names, MappingRules rules, boolean stream) {
    this.names = names;
    this.rules = rules;
    // A stream has no summary in which to report a corrected time, so it corrects none.
    tolerance = stream ? 0 : rules.tolerance();
    place(Field::named);
    boolean complete =
        positions.keySet().containsAll(EVENT) || positions.keySet().containsAll(VISIT);
    foreign =
        !stream
            && (!complete
                || Stream.concat(EVENT.stream(), VISIT.stream())
                    .anyMatch(field -> rules.columns().containsKey(field.label())));
    if (foreign) {
      // Beside a lifecycle column, "type" is the type of the entity and not of the event.
      if (names.stream().anyMatch(name -> Field.aliased(name) == Field.TYPE)) {
        positions.remove(Field.TYPE);
      }
      place(Field::aliased);
    }
    for (Map.Entry<String, List<String>> mapped : rules.columns().entrySet()) {
      int[] found = mapped.getValue().stream().mapToInt(this::index).filter(i -> i >= 0).toArray();
      // A stream may mix mapped records with Gemel's own, which is what a replay sends.
      if (!stream || found.length > 0) {
        positions.put(requireNonNull(Field.named(mapped.getKey())), found);
      }
    }
    positions.values().removeIf(indices -> indices.length == 0);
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
            && !positions.containsKey(Field.STARTED)
            && !positions.containsKey(Field.ENDED)
            && (positions.containsKey(Field.ARRIVED) || positions.containsKey(Field.TIME));
    bare = ofBareRows == EventType.ORDER || isBare ? ofBareRows : null;
    findAttributes();
    for (Map<String, String> rule : rules.skip()) {
      Map<Integer, String> cells = new HashMap<>();
      rule.forEach((column, value) -> cells.put(indexOfColumnOrField(column), value));
      skipRules.add(cells);
    }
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

  private int index(String column) {
    return names.contains(column)
        ? names.indexOf(column)
        : names.stream().map(Field::normalised).toList().indexOf(Field.normalised(column));
  }

  /**
   * Whether its rows may leave out an entity's entry into a queue, or show its steps overlapping.
   */
  public boolean needsLinking() {
    return foreign && bare == null && positions.containsKey(Field.ENTITY);
  }

  public Set<SensorColumn> sensors() {
    return sensors.keySet();
  }

  /** By field, the name of its column where that is not the field's own. */
  public Map<String, String> renamed() {
    return renamed;
  }

  /** A warning of unused columns that may hold readings or, if each row is an entity, its id. */
  public Optional<String> unusedColumnsHint() {
    List<String> unused = unused();
    rules.extras().attributes().stream()
        .map(attributes::get)
        .filter(Objects::nonNull)
        .map(names::get)
        .forEach(unused::remove);
    if (!sensors.isEmpty() && !unused.isEmpty() && !rules.extras().allOthers()) {
      unused.removeIf(
          name -> names.indexOf(name) == siteColumn || rules.extras().sensors().size() > 0);
      return Optional.of(unused)
          .filter(rest -> !rest.isEmpty())
          .map(
              rest ->
                  "the columns "
                      + listed(rest)
                      + " are not read; map any that are sensors under log.sensors in the model");
    }
    boolean named = positions.containsKey(Field.ENTITY) || rules.columns().containsKey("entity");
    if (!foreign || bare != null || !sensors.isEmpty() || named || unused.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "no column names the entity, so each row is one and has no route; if one of "
            + listed(unused)
            + " does, give it as log.entity (for init: --map entity=COLUMN)");
  }

  private static String listed(List<String> names) {
    return names.stream()
            .limit(MAX_LISTED)
            .map(BadInputException::quote)
            .collect(Collectors.joining(", "))
        + (names.size() > MAX_LISTED ? ", ..." : "");
  }

  /** Refuses a table whose header cannot give events. */
  public void check(Table table) {
    Stream<String> tested =
        rules.skipColumns().filter(name -> !positions.containsKey(Field.named(name)));
    for (String column : Stream.concat(rules.mappedColumns(), tested).toList()) {
      if (index(column) < 0) {
        throw table.headerFault(
            "the mapping names the column "
                + quote(column)
                + ", which is not there; "
                + Suggestion.of(column, names));
      }
    }
    if (table.isKeyed()) {
      return;
    }
    for (String name : names) {
      String written = Table.writtenName(name);
      Field field = Field.named(written);
      boolean twice =
          !written.equals(name) || names.stream().filter(name::equalsIgnoreCase).count() > 1;
      if (twice
          && field != null
          && (field != Field.STATE || !sensors.isEmpty())
          && !rules.columns().containsKey(field.label())) {
        throw table.headerFault("the column '" + field.label() + "' is there twice; rename one");
      }
    }
    if (bare == EventType.ORDER
        && !positions.keySet().containsAll(List.of(Field.ENTITY, Field.ARRIVED))) {
      throw table.headerFault(
          "the header has no column '"
              + (positions.containsKey(Field.ENTITY) ? "arrived" : "entity")
              + "'; name the columns of orders entity, class, arrived and due");
    } else if (bare != null || !sensors.isEmpty()) {
      return;
    }
    boolean visits =
        !positions.keySet().containsAll(EVENT)
            && VISIT.stream().skip(1).anyMatch(positions::containsKey);
    String missing =
        (visits ? List.of(Field.STARTED, Field.ENDED) : completionsOnly ? List.<Field>of() : EVENT)
            .stream()
                .filter(field -> !positions.containsKey(field))
                .map(field -> "'" + field.label() + "'")
                .collect(Collectors.joining(" or "));
    if (!missing.isEmpty()) {
      String unknown =
          names.stream().allMatch(name -> name.matches("\\d+"))
              ? "no header was found"
              : "none of the columns " + listed(names) + " is known";
      throw table.headerFault(
          (positions.isEmpty() ? unknown : "the header has no column " + missing)
              + "; name the columns time, type, entity (events) or entity, arrived, started, ended"
              + " (visits), or say under 'log' in the model which they are (for init: --map"
              + " started=COLUMN)"
              + (positions.containsKey(Field.TIME) || positions.containsKey(Field.ARRIVED)
                  ? "; if each row is just an arrival, add events: {logged: arrivals} to the model;"
                      + " if columns are sensors, name them under log.sensors"
                  : ""));
    }
  }

  /** The site that a row names, even if it is no event; empty if there is no such column. */
  public Optional<String> site(Row row) {
    return siteColumn < 0 ? Optional.empty() : Optional.of(TextFile.clean(row.cell(siteColumn)));
  }

  public boolean skips(Row row) {
    Predicate<Map.Entry<Integer, String>> holds =
        cell -> TextFile.clean(row.cell(cell.getKey())).equals(cell.getValue());
    return row.fault() == null
        && !skipRules.isEmpty()
        && skipRules.stream().anyMatch(rule -> rule.entrySet().stream().allMatch(holds));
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

    RowFields fields = new RowFields(origin, foreign, tolerance, rules.columns());
    for (Field field : positions.keySet()) {
      String cell = cell(row, field);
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
