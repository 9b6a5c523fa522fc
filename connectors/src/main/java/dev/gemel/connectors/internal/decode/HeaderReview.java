package dev.gemel.connectors.internal.decode;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells a user what a table's header lacks, and which of its columns may have been overlooked. */
public final class HeaderReview {
  private static final int MAX_LISTED = 12;

  private final Table table;
  private final ColumnIndex index;
  private final MappingRules rules;
  private final List<String> names;

  public HeaderReview(Table table, ColumnIndex index, MappingRules rules) {
    this.table = table;
    this.index = index;
    this.rules = rules;
    names = table.names();
  }

  /** Refuses a table whose header cannot give events. */
  public void check() {
    Stream<String> tested = rules.skipColumns().filter(name -> !index.has(Field.named(name)));
    for (String column : Stream.concat(rules.mappedColumns(), tested).toList()) {
      if (index.position(column) < 0) {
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
          && (field != Field.STATE || !index.sensors().isEmpty())
          && !rules.columns().containsKey(field.label())) {
        throw table.headerFault("the column '" + field.label() + "' is there twice; rename one");
      }
    }
    if (index.bare == EventType.ORDER && !(index.has(Field.ENTITY) && index.has(Field.ARRIVED))) {
      throw table.headerFault(
          "the header has no column '"
              + (index.has(Field.ENTITY) ? "arrived" : "entity")
              + "'; name the columns of orders entity, class, arrived and due");
    } else if (index.bare == null
        && index.sensors().isEmpty()
        && !index.has(Field.WAIT)
        && !index.has(Field.SERVICE)) {
      checkFields();
    }
  }

  private void checkFields() {
    boolean visits =
        !ColumnIndex.EVENT.stream().allMatch(index::has)
            && ColumnIndex.VISIT.stream().skip(1).anyMatch(index::has);
    String missing =
        (visits
                ? List.of(Field.STARTED, Field.ENDED)
                : index.completionsOnly ? List.<Field>of() : ColumnIndex.EVENT)
            .stream()
                .filter(field -> !index.has(field))
                .map(field -> "'" + field.label() + "'")
                .collect(Collectors.joining(" or "));
    if (!missing.isEmpty()) {
      String unknown =
          names.stream().allMatch(name -> name.matches("\\d+"))
              ? "no header was found"
              : "none of the columns " + listed(names) + " is known";
      throw table.headerFault(
          (Stream.of(Field.values()).noneMatch(index::has)
                  ? unknown
                  : "the header has no column " + missing)
              + "; name the columns time, type, entity (events) or entity, arrived, started, ended"
              + " (visits), or say under 'log' in the model which they are (for init: --map"
              + " started=COLUMN)"
              + (index.has(Field.TIME) || index.has(Field.ARRIVED)
                  ? "; if each row is just an arrival, add events: {logged: arrivals} to the model;"
                      + " if columns are sensors, name them under log.sensors"
                  : ""));
    }
  }

  /** Warnings of unused columns that may hold readings, times, or the entities' ids. */
  public List<String> hints() {
    List<String> unused = index.unread();
    List<String> hints = new ArrayList<>();
    if (!index.sensors().isEmpty()) {
      if (!unused.isEmpty()
          && !table.isKeyed()
          && !rules.extras().allOthers()
          && rules.extras().sensors().isEmpty()) {
        hints.add(
            "the columns "
                + listed(unused)
                + " are not read; map any that are sensors under log.sensors in the model");
      }
      return hints;
    } else if (!index.isForeign() || index.bare != null) {
      return hints;
    }
    if (!table.isKeyed()
        && !index.has(Field.ENTITY)
        && !rules.columns().containsKey("entity")
        && !unused.isEmpty()) {
      hints.add(
          "no column names the entity, so each row is one and has no route; if one of "
              + listed(unused)
              + " does, give it as log.entity (for init: --map entity=COLUMN)");
    }
    List<String> times =
        unused.stream()
            .filter(
                name ->
                    table.preview().stream()
                        .anyMatch(
                            row ->
                                row.cell(name).contains(":") && Timestamp.isDate(row.cell(name))))
            .toList();
    if (!times.isEmpty()
        && !index.has(Field.TYPE)
        && !index.has(Field.ARRIVED)
        && !index.has(Field.WAIT)
        && !rules.columns().containsKey("arrived")) {
      hints.add(
          "the times in "
              + listed(times)
              + " are not read; if they say when an entity joined the queue, give the column as"
              + " log.arrived (for init: --map arrived=COLUMN)");
    }
    return hints;
  }

  private static String listed(List<String> columns) {
    return columns.stream()
            .limit(MAX_LISTED)
            .map(BadInputException::quote)
            .collect(Collectors.joining(", "))
        + (columns.size() > MAX_LISTED ? ", ..." : "");
  }
}
