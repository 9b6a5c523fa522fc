package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.JsonTrees;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.wire.ConfluentFormat;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Records of JSON in any of the usual encodings, or of what a schema's id says, in an envelope. */
final class JsonDecoder implements RecordDecoder {
  private static final RawRecord NO_HEADERS = new RawRecord(new byte[0]);

  private final JsonRows rows;
  private final Envelope envelope;
  private final boolean bare;
  private final ConfluentFormat framed;

  JsonDecoder(JsonRows rows, Envelope envelope, @Nullable RegistryClient registry) {
    this.rows = rows;
    this.envelope = envelope;
    bare = envelope.equals(Envelope.NONE);
    framed = new ConfluentFormat(registry, bytes -> JsonTrees.parse(text(bytes)));
  }

  @Override
  public List<Row> decode(RawRecord record) {
    byte[] value = record.value();
    byte[] schema = record.header().apply(ConfluentFormat.HEADER);
    if (ConfluentFormat.recognises(value, schema)) {
      return rows(framed.decode(value, schema), record);
    }
    return bare
        ? rows.decodeLine(text(value))
        : rows(envelope.decodeBinary(value).orElseGet(() -> JsonTrees.parse(text(value))), record);
  }

  @Override
  public List<Row> decodeLine(String line) {
    return bare ? rows.decodeLine(line) : caught(() -> rows(JsonTrees.parse(line), NO_HEADERS));
  }

  @Override
  public List<Row> decodeTree(JsonNode tree) {
    return caught(() -> rows(tree, NO_HEADERS));
  }

  @Override
  public boolean expectsTombstones() {
    return envelope.expectsTombstones();
  }

  private List<Row> rows(JsonNode tree, RawRecord record) {
    return (tree.isArray() ? tree.valueStream() : Stream.of(tree))
        .flatMap(each -> rows.decodeTree(envelope.open(each, record)).stream())
        .toList();
  }

  private static List<Row> caught(Supplier<List<Row>> decoding) {
    try {
      return decoding.get();
    } catch (BadInputException e) {
      return List.of(Row.faulty(0, requireNonNull(e.getMessage())));
    }
  }

  static String text(byte[] value) {
    try {
      return TextFile.decode(value);
    } catch (BadInputException compressed) {
      throw new BadInputException(
          "the value is packed; send plain JSON, and leave compression to the producer's"
              + " compression.type");
    }
  }
}
