package dev.gemel.connectors.internal.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Text whose cells stand between separators, and may be quoted. */
final class DelimitedSource implements RowSource {
  private final CsvReader<CsvRecord> csv;
  private final Iterator<CsvRecord> records;
  private final char separator;
  private final String name;
  private long line;
  private int widest;

  DelimitedSource(Reader text, char separator, String name) {
    this.separator = separator;
    this.name = name;
    csv = parser(separator).ofCsvRecord(text);
    records = csv.iterator();
  }

  static CsvReader.CsvReaderBuilder parser(char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .allowExtraCharsAfterClosingQuote(true);
  }

  @Override
  public @Nullable Row next() {
    try {
      while (records.hasNext()) {
        CsvRecord record = records.next();
        line = record.getStartingLineNumber();
        List<String> cells = new ArrayList<>(record.getFieldCount());
        record.getFields().forEach(field -> cells.add(CellKind.unquoted(field)));
        cells.removeIf(cell -> separator == Separator.SPACES && cell.isEmpty());
        if (separator == Separator.SPACES && cells.size() > 1 && cells.get(0).equals("#")) {
          cells.set(0, "# " + cells.remove(1));
        }
        Row row = Row.of(line, cells);
        if (!row.cells().isEmpty() && !(line == 1 && row.cell(0).startsWith("sep="))) {
          refuseOpenQuote(row.cell(row.cells().size() - 1));
          widest = Math.max(widest, row.cells().size());
          return row;
        }
      }
      return null;
    } catch (CsvParseException e) {
      throw new BadInputException(
          name
              + ", line "
              + (line + 1)
              + ": a row from here on is too long to be read; look for a quote that is not closed");
    }
  }

  /** A quote that is never closed swallows the rows after it, which must not vanish in silence. */
  private void refuseOpenQuote(String last) {
    if (widest > 0
        && (last.contains("\n") || last.contains("\r"))
        && last.lines().skip(1).anyMatch(this::looksLikeRow)) {
      throw new BadInputException(
          name
              + ", line "
              + line
              + ": a quote opens here and runs on into the next rows; close or remove it");
    }
  }

  /** A line of a note may have separators too, but it has no values between them. */
  private boolean looksLikeRow(String text) {
    List<String> cells = List.of(text.split(Pattern.quote(String.valueOf(separator)), -1));
    return cells.size() >= widest
        && cells.stream().map(CellKind::unquoted).anyMatch(CellKind::isValue);
  }

  @Override
  public char separator() {
    return separator == Separator.NONE ? 0 : separator;
  }

  @Override
  public void close() throws IOException {
    csv.close();
  }
}
