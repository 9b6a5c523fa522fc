package dev.gemel.connectors.internal.table;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * Turns the records of a file into rows. A record that is rejected gives one row with the fault.
 */
@FunctionalInterface
public interface RecordParser {
  List<Row> decodeLine(String line);

  /** A record that has been parsed already, as one of a JSON list or an Avro file is. */
  default List<Row> decodeTree(JsonNode tree) {
    return decodeLine(tree.toString());
  }
}
