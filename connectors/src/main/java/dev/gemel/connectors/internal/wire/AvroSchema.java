package dev.gemel.connectors.internal.wire;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.model.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;

/**
 * Decodes Avro data as trees, by the writer's schema alone: fields are found by name afterwards, so
 * schemas may evolve. It walks the schema itself, since Avro's readers allocate whatever a length
 * in the data asks for.
 */
public final class AvroSchema {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int MAX_DEPTH = 64;
  private static final int MAX_VALUES = 500_000;

  private final Schema schema;

  public AvroSchema(Schema schema) {
    this.schema = schema;
  }

  /** Each text may use the named types of those before it. The last is the schema. */
  static AvroSchema parse(List<String> texts) {
    try {
      Schema.Parser parser = new Schema.Parser().setValidateDefaults(false);
      List<Schema> all = texts.stream().distinct().map(parser::parse).toList();
      return new AvroSchema(all.get(all.size() - 1));
    } catch (AvroRuntimeException e) {
      throw new BadInputException("the Avro schema is not valid (" + e.getMessage() + ")");
    }
  }

  /** The next datum. */
  public JsonNode decode(ByteArrayInputStream bytes) {
    try {
      return new Datum(bytes).read(schema, 0);
    } catch (IOException
        | AvroRuntimeException
        | IndexOutOfBoundsException
        | UnsupportedOperationException e) {
      throw new BadInputException(
          "the bytes are no Avro of the schema " + schema.getName() + "; check the producer");
    }
  }

  private static final class Datum {
    private final ByteArrayInputStream bytes;
    private final Decoder in;
    private int values;

    Datum(ByteArrayInputStream bytes) {
      this.bytes = bytes;
      in = DecoderFactory.get().directBinaryDecoder(bytes, null);
    }

    JsonNode read(Schema type, int depth) throws IOException {
      if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
        throw new BadInputException(
            "a record has at most "
                + MAX_DEPTH
                + " levels and "
                + MAX_VALUES
                + " values; send less at a time");
      }
      return switch (type.getType()) {
        case RECORD -> {
          ObjectNode record = NODES.objectNode();
          for (Schema.Field field : type.getFields()) {
            record.set(field.name(), read(field.schema(), depth + 1));
          }
          yield record;
        }
        case ARRAY -> {
          ArrayNode list = NODES.arrayNode();
          for (long left = in.readArrayStart();
              left > 0;
              left = left > 1 ? left - 1 : in.arrayNext()) {
            list.add(read(type.getElementType(), depth + 1));
          }
          yield list;
        }
        case MAP -> {
          ObjectNode map = NODES.objectNode();
          for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
            map.set(text(), read(type.getValueType(), depth + 1));
          }
          yield map;
        }
        case UNION -> read(type.getTypes().get(in.readIndex()), depth + 1);
        case NULL -> NODES.nullNode();
        case STRING -> NODES.textNode(text());
        case ENUM -> NODES.textNode(type.getEnumSymbols().get(in.readEnum()));
        case INT, LONG -> NODES.textNode(LogicalValues.ofWhole(meaning(type), in.readLong()));
        case FLOAT -> NODES.textNode(Float.toString(in.readFloat()));
        case DOUBLE -> NODES.textNode(Double.toString(in.readDouble()));
        case BOOLEAN -> NODES.textNode(Boolean.toString(in.readBoolean()));
        case BYTES -> binary(type, take(in.readLong()));
        case FIXED -> binary(type, take(type.getFixedSize()));
      };
    }

    private String text() throws IOException {
      return new String(take(in.readLong()), StandardCharsets.UTF_8);
    }

    private byte[] take(long length) throws IOException {
      if (length < 0 || length > bytes.available()) {
        throw new EOFException();
      }
      return bytes.readNBytes((int) length);
    }

    private static JsonNode binary(Schema type, byte[] value) {
      return NODES.textNode(
          meaning(type).equals("decimal")
              ? LogicalValues.ofDecimal(
                  value, type.getObjectProp("scale") instanceof Integer scale ? scale : 0)
              : HexFormat.of().formatHex(value));
    }

    private static String meaning(Schema type) {
      return requireNonNullElse(
          type.getProp("logicalType"), requireNonNullElse(type.getProp("connect.name"), ""));
    }
  }
}
