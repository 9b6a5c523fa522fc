package dev.gemel.connectors.internal.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes results as CSV. */
public final class Csv {
  private Csv() {}

  /**
   * A cell is a number, which is empty unless it is finite, or anything else, which stays text in a
   * spreadsheet.
   */
  public static String of(List<? extends List<?>> rows) {
    StringWriter text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
      rows.forEach(
          row ->
              csv.writeRecord(
                  row.stream()
                      .map(
                          cell ->
                              cell instanceof Number number
                                  ? (Double.isFinite(number.doubleValue()) ? number.toString() : "")
                                  : Formulas.asText(String.valueOf(cell)))
                      .toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }
}
