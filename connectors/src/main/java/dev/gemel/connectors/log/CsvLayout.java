package dev.gemel.connectors.log;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Where a CSV log's header stands and what it says. Title lines above it are passed over.
 *
 * @param linesAbove how many lines come before the header
 * @param width how many columns have a name
 */
record CsvLayout(int linesAbove, char separator, Map<Field, Integer> columns, int width) {
  private static final int MOST_LINES_ABOVE = 50;
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final List<Field> EVENT = List.of(Field.TIME, Field.TYPE);
  private static final List<Field> VISIT =
      List.of(Field.ENTITY, Field.ARRIVED, Field.STARTED, Field.ENDED);

  /** Finds the header in the start of a file. */
  static CsvLayout find(String start, Path path) {
    List<String> lines = start.lines().limit(MOST_LINES_ABOVE + 1).toList();
    CsvLayout nearest = new CsvLayout(0, ',', Map.of(), 0);
    for (int line = 0; line < lines.size(); line++) {
      for (char separator : SEPARATORS) {
        CsvLayout layout = of(lines.get(line), line, separator, path);
        if (layout.missing().isEmpty()) {
          return layout;
        }
        nearest = layout.columns.size() > nearest.columns.size() ? layout : nearest;
      }
    }
    String missing =
        nearest.columns.isEmpty()
            ? "no header was found"
            : "the header has no column "
                + nearest.missing().stream()
                    .map(field -> "'" + field.label() + "'")
                    .collect(Collectors.joining(" or "));
    throw new BadInputException(
        path
            + ", line "
            + (nearest.linesAbove + 1)
            + ": "
            + missing
            + "; name the columns time, type, entity (events) or entity, arrived, started, ended"
            + " (visits)");
  }

  CsvReader.CsvReaderBuilder parser() {
    return parser(separator);
  }

  private static CsvReader.CsvReaderBuilder parser(char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .allowExtraCharsAfterClosingQuote(true);
  }

  private List<Field> missing() {
    boolean isEvents = columns.keySet().containsAll(EVENT);
    boolean likeVisits = !isEvents && VISIT.stream().skip(1).anyMatch(columns::containsKey);
    return (likeVisits ? VISIT : EVENT)
        .stream().filter(field -> !columns.containsKey(field)).toList();
  }

  private static CsvLayout of(String line, int number, char separator, Path path) {
    List<String> names;
    try {
      names =
          line.isBlank()
              ? List.of()
              : parser(separator).ofSingleCsvRecord(line.replaceFirst("^#", "")).getFields();
    } catch (CsvParseException e) {
      names = List.of();
    }
    Map<Field, Integer> columns = new EnumMap<>(Field.class);
    int width = 0;
    for (int i = 0; i < names.size(); i++) {
      Field field = Field.named(Cells.unquoted(names.get(i)));
      width = names.get(i).isBlank() ? width : i + 1;
      if (field != null && columns.put(field, i) != null && columns.size() > 1) {
        throw new BadInputException(
            path
                + ", line "
                + (number + 1)
                + ": the column '"
                + field.label()
                + "' is there twice; rename one");
      }
    }
    return new CsvLayout(number, separator, columns, width);
  }
}
