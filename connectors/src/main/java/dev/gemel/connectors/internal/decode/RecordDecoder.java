package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.RecordParser;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Turns the records of one wire format into rows of named text cells. An instance serves one
 * partition or file, on one thread. A new format implements this or {@link Envelope}, and is listed
 * in {@link RecordFormats}.
 */
interface RecordDecoder extends RecordParser {
  /**
   * The rows in a record, of which there may be any number. A row with a fault is rejected alone.
   *
   * @throws BadInputException to reject the whole record; the caller adds its position
   */
  List<Row> decode(RawRecord record);

  @Override
  default List<Row> decodeLine(String line) {
    try {
      return decode(new RawRecord(line.getBytes(StandardCharsets.UTF_8)));
    } catch (BadInputException e) {
      return List.of(Row.faulty(0, requireNonNull(e.getMessage())));
    }
  }

  /** Whether a record without a value is part of the format, and so no fault. */
  default boolean expectsTombstones() {
    return false;
  }
}
