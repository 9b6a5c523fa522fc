package dev.gemel.connectors.log;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the fields are among the columns of a table. Common names count only in a table that does
 * not have Gemel's own, since there any other column is ignored.
 */
final class Columns {
  private static final List<Field> EVENT = List.of(Field.TIME, Field.TYPE);
  private static final List<Field> VISIT =
      List.of(Field.ENTITY, Field.ARRIVED, Field.STARTED, Field.ENDED);

  final List<String> names;

  /** The column of each field, where that is not plain from its name. */
  final Map<String, String> chosen = new LinkedHashMap<>();

  private final LogLayout layout;
  private final Map<Field, int[]> places = new EnumMap<>(Field.class);
  private final List<Map<Integer, String>> skips = new ArrayList<>();
  private final Field[] placed;
  private final boolean foreign;
  private final double tolerance;

  /**
   * With {@code own}, as for a record of a stream, only Gemel's names and the mapped ones count.
   */
  Columns(List<String> names, LogLayout layout, boolean own) {
    this.names = names;
    this.layout = layout;
    // A stream has no summary in which to own up to a mended time.
    tolerance = own ? 0 : layout.tolerance();
    place(Field::named);
    boolean whole = places.keySet().containsAll(EVENT) || places.keySet().containsAll(VISIT);
    foreign =
        !own
            && (!whole
                || Stream.concat(EVENT.stream(), VISIT.stream())
                    .anyMatch(field -> layout.columns().containsKey(field.label())));
    if (foreign) {
      // Beside a lifecycle column, a "type" is the entity's.
      if (names.stream().anyMatch(name -> Field.aliased(name) == Field.TYPE)) {
        places.remove(Field.TYPE);
      }
      place(Field::aliased);
    }
    layout
        .columns()
        .forEach(
            (label, columns) -> {
              int[] found =
                  columns.stream().mapToInt(this::index).filter(index -> index >= 0).toArray();
              // A stream may mix mapped records with Gemel's own, which is what a replay sends.
              if (!own || found.length > 0) {
                places.put(requireNonNull(Field.named(label)), found);
              }
            });
    places.values().removeIf(indices -> indices.length == 0);
    if (foreign
        && places.containsKey(Field.STARTED)
        && (places.containsKey(Field.ENDED) || places.containsKey(Field.TIME))
        && !layout.columns().containsKey("type")) {
      places.remove(Field.TYPE);
      int[] time = places.remove(Field.TIME);
      places.computeIfAbsent(Field.ENDED, field -> time);
    }
    places.forEach(
        (field, indices) -> {
          if (Field.named(names.get(indices[0])) != field) {
            chosen.put(field.label(), names.get(indices[0]));
          }
        });
    placed = places.keySet().toArray(Field[]::new);

    for (Map<String, String> rule : layout.skip()) {
      Map<Integer, String> cells = new HashMap<>();
      rule.forEach(
          (column, value) ->
              cells.put(
                  index(column) >= 0
                      ? index(column)
                      : places.getOrDefault(Field.named(column), new int[] {-1})[0],
                  value));
      skips.add(cells);
    }
  }

  private void place(Function<String, @Nullable Field> fieldOf) {
    for (int i = 0; i < names.size(); i++) {
      Field field = fieldOf.apply(names.get(i));
      if (field != null) {
        places.putIfAbsent(field, new int[] {i});
      }
    }
  }

  private int index(String column) {
    return names.contains(column)
        ? names.indexOf(column)
        : names.stream().map(Field::plain).toList().indexOf(Field.plain(column));
  }

  /**
   * Whether its rows may leave out an entity's entry into a queue, or show its steps overlapping.
   */
  boolean needsLinking() {
    return foreign && places.containsKey(Field.ENTITY);
  }

  /** A hint, if rows count as entities though one of the other columns may name them. */
  Optional<String> withoutEntity() {
    List<String> unused =
        IntStream.range(0, names.size())
            .filter(
                i ->
                    places.values().stream()
                        .flatMapToInt(IntStream::of)
                        .noneMatch(place -> place == i))
            .mapToObj(names::get)
            .toList();
    return !foreign
            || places.containsKey(Field.ENTITY)
            || layout.columns().containsKey("entity")
            || unused.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "no column names the entity, so each row is one and has no route; if one of "
                + listed(unused)
                + " does, give it as log.entity (for init: --map entity=COLUMN)");
  }

  private static String listed(List<String> names) {
    return names.stream().limit(12).map(BadInputException::quote).collect(Collectors.joining(", "))
        + (names.size() > 12 ? ", ..." : "");
  }

  /** Says what is wrong with the header, if anything is. */
  Optional<String> fault(boolean keyed) {
    Optional<String> absent =
        Stream.concat(
                layout.columns().values().stream().flatMap(List::stream),
                layout.skip().stream()
                    .flatMap(rule -> rule.keySet().stream())
                    .filter(name -> !places.containsKey(Field.named(name))))
            .filter(column -> index(column) < 0)
            .findFirst()
            .map(
                column ->
                    "the mapping names the column "
                        + quote(column)
                        + ", which is not there; "
                        + Suggestion.of(column, names));
    if (absent.isPresent() || keyed) {
      return absent;
    }
    Optional<String> twice =
        names.stream()
            .filter(
                name ->
                    name.matches(".* \\(column \\d+\\)")
                        || names.stream().filter(other -> other.equalsIgnoreCase(name)).count() > 1)
            .map(name -> Field.named(name.replaceFirst(" \\(column \\d+\\)$", "")))
            .filter(field -> field != null && !layout.columns().containsKey(field.label()))
            .findFirst()
            .map(field -> "the column '" + field.label() + "' is there twice; rename one");
    boolean visits =
        !places.keySet().containsAll(EVENT) && VISIT.stream().skip(1).anyMatch(places::containsKey);
    String missing =
        (visits ? List.of(Field.STARTED, Field.ENDED) : isCompletions() ? List.<Field>of() : EVENT)
            .stream()
                .filter(field -> !places.containsKey(field))
                .map(field -> "'" + field.label() + "'")
                .collect(Collectors.joining(" or "));
    return twice.or(
        () ->
            Optional.of(
                    (!places.isEmpty()
                            ? "the header has no column " + missing
                            : names.stream().allMatch(name -> name.matches("\\d+"))
                                ? "no header was found"
                                : "none of the columns " + listed(names) + " is known")
                        + "; name the columns time, type, entity (events) or entity, arrived,"
                        + " started, ended (visits), or say under 'log' in the model which they"
                        + " are (for init: --map started=COLUMN)")
                .filter(message -> !missing.isEmpty()));
  }

  /** A process log with one time for each step gives its end. */
  private boolean isCompletions() {
    return foreign
        && !places.containsKey(Field.TYPE)
        && places.keySet().containsAll(List.of(Field.TIME, Field.ENTITY, Field.STATION));
  }

  /** Whether the row belongs to another site than the one that is being read. */
  boolean isElsewhere(Row row) {
    LogLayout.Site site = layout.site();
    return site != null
        && site(row, site.column()).filter(name -> !name.equals(site.name())).isPresent();
  }

  Optional<String> site(Row row, String column) {
    return index(column) < 0
        ? Optional.empty()
        : Optional.of(TextFile.clean(row.cell(index(column))));
  }

  boolean skips(Row row) {
    return !skips.isEmpty()
        && skips.stream()
            .anyMatch(
                rule ->
                    rule.entrySet().stream()
                        .allMatch(
                            cell ->
                                TextFile.clean(row.cell(cell.getKey())).equals(cell.getValue())));
  }

  LogRow read(Row row, Event.Origin origin) {
    if (row.fault() != null) {
      throw new BadInputException(row.fault());
    }
    LogRow fields = new LogRow(origin, foreign, tolerance, layout.columns());
    for (Field field : placed) {
      String cell = cell(row, field);
      fields.put(
          field,
          layout.values().isEmpty()
              ? cell
              : layout
                  .values()
                  .getOrDefault(field.label(), Map.of())
                  .getOrDefault(TextFile.clean(cell), cell));
    }
    if (isCompletions()) {
      fields.put(Field.TYPE, "end");
    }
    return fields;
  }

  /** The first of a field's columns that is filled in. */
  private String cell(Row row, Field field) {
    int[] indices = requireNonNull(places.get(field));
    String cell = "";
    for (int i = 0;
        i < indices.length && (cell.isEmpty() || (field.isTime() && CellKind.isMissing(cell)));
        i++) {
      cell = row.cell(indices[i]);
      cell = field.isTime() && layout.missing().contains(cell) ? "" : cell;
    }
    return cell;
  }
}
