package dev.gemel.connectors.internal.wire;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.AnyProto;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.Message;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.WrappersProto;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Decodes the messages of a .proto file as trees, with fields under the names that it gives. */
public final class ProtoSchema {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final List<FileDescriptor> WELL_KNOWN =
      List.of(
          TimestampProto.getDescriptor(),
          DurationProto.getDescriptor(),
          WrappersProto.getDescriptor(),
          StructProto.getDescriptor(),
          AnyProto.getDescriptor(),
          EmptyProto.getDescriptor());

  private final FileDescriptor file;

  /** {@code imports} are those beyond Protobuf's own. */
  public ProtoSchema(String name, String text, List<ProtoSchema> imports) {
    try {
      file =
          FileDescriptor.buildFrom(
              ProtoSyntax.parse(name, text),
              Stream.concat(WELL_KNOWN.stream(), imports.stream().map(other -> other.file))
                  .toArray(FileDescriptor[]::new),
              true);
    } catch (DescriptorValidationException e) {
      throw new BadInputException("the Protobuf schema is not valid (" + e.getMessage() + ")");
    }
  }

  /** One of its first message. */
  public JsonNode decode(byte[] bytes) {
    return decode(CodedInputStream.newInstance(bytes), false);
  }

  /** In Confluent's format, where a path of message indexes comes first. */
  JsonNode decodeIndexed(byte[] bytes, int from) {
    return decode(CodedInputStream.newInstance(bytes, from, bytes.length - from), true);
  }

  private JsonNode decode(CodedInputStream in, boolean indexed) {
    try {
      int depth = indexed ? in.readSInt32() : 0;
      Descriptor type = file.getMessageTypes().get(depth == 0 ? 0 : in.readSInt32());
      for (int level = 1; level < depth; level++) {
        type = type.getNestedTypes().get(in.readSInt32());
      }
      return tree(DynamicMessage.parseFrom(type, in));
    } catch (IOException | IndexOutOfBoundsException | DateTimeException | ArithmeticException e) {
      throw new BadInputException(
          "the bytes are no Protobuf message of "
              + file.getName()
              + "; check the producer, and log.format in the model");
    }
  }

  private static JsonNode tree(Message message) {
    Descriptor type = message.getDescriptorForType();
    List<FieldDescriptor> fields = type.getFields();
    if (type.getFullName().equals("google.protobuf.Timestamp")) {
      return NODES.textNode(
          Instant.ofEpochSecond(
                  (Long) message.getField(fields.get(0)), (Integer) message.getField(fields.get(1)))
              .toString());
    } else if (type.getFullName().equals("google.protobuf.Duration")) {
      return NODES.textNode(
          BigDecimal.valueOf((Integer) message.getField(fields.get(1)), 9)
              .add(BigDecimal.valueOf((Long) message.getField(fields.get(0))))
              .toPlainString());
    } else if (type.getFile().equals(WrappersProto.getDescriptor())) {
      return value(fields.get(0), message.getField(fields.get(0)));
    }
    ObjectNode tree = NODES.objectNode();
    for (FieldDescriptor field : fields) {
      if (field.isMapField()) {
        ObjectNode map = tree.putObject(field.getName());
        for (Object entry : (List<?>) message.getField(field)) {
          JsonNode pair = tree((Message) entry);
          map.set(pair.path("key").asText(), pair.get("value"));
        }
      } else if (field.isRepeated()) {
        ArrayNode list = tree.putArray(field.getName());
        ((List<?>) message.getField(field)).forEach(item -> list.add(value(field, item)));
      } else if (!field.hasPresence() || message.hasField(field)) {
        tree.set(field.getName(), value(field, message.getField(field)));
      }
    }
    return tree;
  }

  private static JsonNode value(FieldDescriptor field, Object value) {
    return requireNonNull(
        switch (field.getType()) {
          case MESSAGE, GROUP -> tree((Message) value);
          case ENUM -> NODES.textNode(((EnumValueDescriptor) value).getName());
          case BYTES ->
              NODES.textNode(HexFormat.of().formatHex(((ByteString) value).toByteArray()));
          case UINT32, FIXED32 -> NODES.textNode(Integer.toUnsignedString((Integer) value));
          case UINT64, FIXED64 -> NODES.textNode(Long.toUnsignedString((Long) value));
          default -> NODES.textNode(value.toString());
        });
  }
}
