package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * One sheet of an xlsx workbook. Dates and durations become the text that they would have in CSV.
 */
final class SheetSource implements RowSource {
  /** The formats that a workbook names by number alone (ECMA-376, part 1, 18.8.30). */
  private static final Set<Integer> DATES = Set.of(14, 15, 16, 17, 22);

  private static final Set<Integer> CLOCKS = Set.of(18, 19, 20, 21, 45, 46, 47);

  /** Quoted text, colours and locales in a format, whose letters mean nothing. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\\\.|_.|\\[(?![hms]+])[^]]*]|general");

  private final ReadableWorkbook workbook;
  private final Sheet sheet;
  private final String file;
  private final Iterator<org.dhatim.fastexcel.reader.Row> rows;

  private SheetSource(ReadableWorkbook workbook, Sheet sheet, String file) throws IOException {
    this.workbook = workbook;
    this.sheet = sheet;
    this.file = file;
    rows = sheet.openStream().iterator();
  }

  /** Unless told which: the first visible sheet with a known name in it, or else with values. */
  static SheetSource open(
      InputStream bytes,
      String file,
      @Nullable String wanted,
      Predicate<String> known,
      Consumer<String> warnings) {
    try (bytes) {
      ReadableWorkbook workbook = new ReadableWorkbook(bytes, new ReadingOptions(true, true));
      List<Sheet> sheets = workbook.getSheets().toList();
      if (wanted != null) {
        return new SheetSource(
            workbook,
            sheets.stream()
                .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
                .findFirst()
                .or(
                    () ->
                        sheets.stream()
                            .filter(sheet -> wanted.equals(String.valueOf(sheet.getIndex() + 1)))
                            .findFirst())
                .orElseThrow(
                    () ->
                        new BadInputException(
                            file
                                + " has no sheet "
                                + quote(wanted)
                                + "; "
                                + Suggestion.of(
                                    wanted, sheets.stream().map(Sheet::getName).toList()))),
            file);
      }
      Sheet best = sheets.get(0);
      int bestMerit = 0;
      int filled = 0;
      for (Sheet sheet : sheets) {
        int merit =
            sheet.getVisibility() == SheetVisibility.VISIBLE
                ? new SheetSource(workbook, sheet, file).merit(known)
                : 0;
        filled += merit > 0 ? 1 : 0;
        best = merit > bestMerit ? sheet : best;
        bestMerit = Math.max(merit, bestMerit);
      }
      if (filled > 1) {
        warnings.accept(
            file
                + " has "
                + filled
                + " sheets, and only "
                + quote(best.getName())
                + " is read; choose another with --sheet");
      }
      return new SheetSource(workbook, best, file);
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw unreadable(file);
    }
  }

  private int merit(Predicate<String> known) {
    List<String> cells =
        Stream.generate(this::next)
            .limit(60)
            .filter(Objects::nonNull)
            .flatMap(row -> row.cells().stream())
            .toList();
    return (cells.stream().anyMatch(known) ? 4 : 0)
        + (cells.stream().filter(CellKind::isValue).count() > 2 ? 2 : 0)
        + (cells.isEmpty() ? 0 : 1);
  }

  private static BadInputException unreadable(String file) {
    return new BadInputException(
        file
            + ": this is a zip archive or a damaged workbook; unpack it, or save it again as xlsx"
            + " or CSV");
  }

  String name() {
    return sheet.getName();
  }

  @Override
  public @Nullable Row next() {
    try {
      while (rows.hasNext()) {
        var cells = rows.next();
        Row row = Row.of(cells.getRowNum(), cells.stream().map(this::text).toList());
        if (!row.cells().isEmpty()) {
          return row;
        }
      }
      return null;
    } catch (RuntimeException e) {
      throw unreadable(file);
    }
  }

  private String text(org.dhatim.fastexcel.reader.@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      String text = TextFile.trim(cell.getText());
      // A formula that was never worked out must not pass for an empty cell.
      return text.isEmpty() && cell.getFormula() != null && cell.getRawValue() == null
          ? "=" + cell.getFormula()
          : text;
    }
    int id = requireNonNullElse(cell.getDataFormatId(), 0);
    String format =
        id == 0
            ? ""
            : LITERALS
                .matcher(
                    requireNonNullElse(cell.getDataFormatString(), "").toLowerCase(Locale.ROOT))
                .replaceAll("");
    boolean date = DATES.contains(id) || format.contains("y") || format.contains("d");
    if (!(date || CLOCKS.contains(id) || format.contains("h") || format.contains("s"))
        || number.signum() < 0
        || number.doubleValue() > 2e6) {
      return number.toString();
    }
    long millis = Math.round(number.doubleValue() * 86_400_000);
    // A date may be shown as its time alone, but no duration lasts for decades.
    if (number.doubleValue() > (date ? 1000 : 20_000)) {
      return Times.ofDayNumber(number.doubleValue() + (workbook.isDate1904() ? 1462 : 0), 1).iso();
    }
    return String.format(
        Locale.ROOT,
        "%d:%02d:%02d.%03d",
        millis / 3_600_000,
        millis / 60_000 % 60,
        millis / 1000 % 60,
        millis % 1000);
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }
}
