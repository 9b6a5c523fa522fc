package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.util.List;

/** A record that is one JSON object, in any of the usual encodings. */
final class JsonDecoder implements RecordDecoder {
  private final JsonRows rows;

  /** Inner objects are flattened only if the rules name a field in one, like {@code order.id}. */
  JsonDecoder(MappingRules rules) {
    rows = new JsonRows(rules.namedColumns().anyMatch(name -> name.contains(".")));
  }

  @Override
  public List<Row> decode(RawRecord record) {
    String text;
    try {
      text = TextFile.decode(record.value());
    } catch (BadInputException compressed) {
      throw new BadInputException(
          "the value is packed; send plain JSON, and leave compression to the producer's"
              + " compression.type");
    }
    return List.of(rows.parse(text));
  }
}
