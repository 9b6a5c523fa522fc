package dev.gemel.connectors.internal.wire;

import static dev.gemel.twin.model.BadInputException.quote;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads the messages and enums of a .proto file, which is how a registry gives a schema. Options,
 * services and extensions are passed over, since decoding needs none. Protobuf's Java library has
 * no parser.
 */
final class ProtoSyntax {
  private static final int MAX_DEPTH = 32;
  private static final Pattern TOKEN =
      Pattern.compile(
          "//[^\\n"
              + "]*+|/\\*(?:[^*]++|\\*(?!/))*+\\*/|(\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'|[-\\w.]++|\\S)");
  private static final Set<String> SCALARS =
      Set.of(
          "double",
          "float",
          "int32",
          "int64",
          "uint32",
          "uint64",
          "sint32",
          "sint64",
          "fixed32",
          "fixed64",
          "sfixed32",
          "sfixed64",
          "bool",
          "string",
          "bytes");

  private final Deque<String> tokens = new ArrayDeque<>();
  private boolean proto3;

  private ProtoSyntax(String text) {
    TOKEN
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .filter(Objects::nonNull)
        .forEach(tokens::add);
  }

  static FileDescriptorProto parse(String name, String text) {
    return new ProtoSyntax(text).file(name);
  }

  private FileDescriptorProto file(String name) {
    FileDescriptorProto.Builder file = FileDescriptorProto.newBuilder().setName(name);
    while (!tokens.isEmpty()) {
      String word = next();
      switch (word) {
        case "syntax" -> {
          expect("=");
          proto3 = unquoted(next()).equals("proto3");
          file.setSyntax(proto3 ? "proto3" : "proto2");
        }
        case "package" -> file.setPackage(next());
        case "import" -> {
          String path = next();
          file.addDependency(
              unquoted(path.equals("public") || path.equals("weak") ? next() : path));
        }
        case "message" -> file.addMessageType(message(0));
        case "enum" -> file.addEnumType(enumeration());
        case ";" -> {}
        default -> skipStatement();
      }
    }
    return file.build();
  }

  private DescriptorProto message(int depth) {
    if (depth > MAX_DEPTH) {
      throw new BadInputException(
          "the schema nests messages over " + MAX_DEPTH + " deep, which is the limit");
    }
    DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(next());
    expect("{");
    for (String word = next(); !word.equals("}"); word = next()) {
      switch (word) {
        case "message" -> message.addNestedType(message(depth + 1));
        case "enum" -> message.addEnumType(enumeration());
        case "oneof" -> oneof(message);
        case "map" -> map(message);
        case "option", "reserved", "extensions", "extend" -> skipStatement();
        case ";" -> {}
        case "repeated" ->
            message.addField(field(next()).setLabel(FieldDescriptorProto.Label.LABEL_REPEATED));
        case "optional", "required" -> {
          FieldDescriptorProto.Builder field = field(next());
          if (proto3) {
            // A oneof of its own is how proto3 tells an absent field from a zero.
            field.setOneofIndex(message.getOneofDeclCount());
            message.addOneofDeclBuilder().setName("_" + field.getName());
          }
          message.addField(field);
        }
        default -> message.addField(field(word));
      }
    }
    return message.build();
  }

  private void oneof(DescriptorProto.Builder message) {
    int index = message.getOneofDeclCount();
    message.addOneofDeclBuilder().setName(next());
    expect("{");
    for (String word = next(); !word.equals("}"); word = next()) {
      if (word.equals("option")) {
        skipStatement();
      } else if (!word.equals(";")) {
        message.addField(field(word).setOneofIndex(index));
      }
    }
  }

  private void map(DescriptorProto.Builder message) {
    expect("<");
    FieldDescriptorProto.Builder key = typed(next()).setName("key").setNumber(1);
    expect(",");
    FieldDescriptorProto.Builder value = typed(next()).setName("value").setNumber(2);
    expect(">");
    FieldDescriptorProto.Builder field =
        field("entry").setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
    String entry = "Entry_" + field.getName();
    message.addField(field.setTypeName(entry));
    message
        .addNestedTypeBuilder()
        .setName(entry)
        .addField(key)
        .addField(value)
        .getOptionsBuilder()
        .setMapEntry(true);
  }

  private FieldDescriptorProto.Builder field(String type) {
    FieldDescriptorProto.Builder field = typed(type).setName(next());
    expect("=");
    field.setNumber(number());
    skipStatement();
    return field;
  }

  private static FieldDescriptorProto.Builder typed(String type) {
    FieldDescriptorProto.Builder field =
        FieldDescriptorProto.newBuilder().setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    return SCALARS.contains(type)
        ? field.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
        : field.setTypeName(type);
  }

  private EnumDescriptorProto enumeration() {
    EnumDescriptorProto.Builder values = EnumDescriptorProto.newBuilder().setName(next());
    expect("{");
    for (String word = next(); !word.equals("}"); word = next()) {
      if (!word.equals(";")) {
        if (!word.equals("option") && !word.equals("reserved")) {
          expect("=");
          values.addValueBuilder().setName(word).setNumber(number());
        }
        skipStatement();
      }
    }
    return values.build();
  }

  /** Up to a semicolon, or the end of a block. */
  private void skipStatement() {
    int depth = 0;
    String word;
    do {
      word = next();
      depth +=
          word.equals("{") || word.equals("[") ? 1 : word.equals("}") || word.equals("]") ? -1 : 0;
    } while (depth > 0 || !(word.equals(";") || word.equals("}")));
  }

  private int number() {
    String word = next();
    try {
      return Integer.decode(word);
    } catch (NumberFormatException e) {
      throw unexpected(word, "a number");
    }
  }

  private void expect(String wanted) {
    String word = next();
    if (!word.equals(wanted)) {
      throw unexpected(word, quote(wanted));
    }
  }

  private String next() {
    if (tokens.isEmpty()) {
      throw new BadInputException("the Protobuf schema is cut short");
    }
    return tokens.remove();
  }

  private static BadInputException unexpected(String found, String wanted) {
    return new BadInputException(
        "the Protobuf schema has " + quote(found) + " where " + wanted + " belongs");
  }

  private static String unquoted(String text) {
    return text.replaceAll("^[\"']|[\"']$", "");
  }
}
