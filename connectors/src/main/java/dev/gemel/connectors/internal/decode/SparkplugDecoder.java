package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.wire.ProtoSchema;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sparkplug B. The metrics of one time make a row, with a column for each metric, the topic's
 * {@code group}, {@code node} and {@code device}, and the device as its station. Data may name a
 * metric by its alias alone, so the names in births are remembered.
 */
final class SparkplugDecoder implements RecordDecoder {
  /** The fields that are read, with their numbers in the Sparkplug 3.0 specification. */
  private static final ProtoSchema SCHEMA =
      new ProtoSchema(
          "Sparkplug B",
          """
          syntax = "proto2";
          message Payload { optional uint64 timestamp = 1; repeated Metric metrics = 2; }
          message Metric {
            optional string name = 1; optional uint64 alias = 2; optional uint64 timestamp = 3;
            optional uint32 datatype = 4; optional bool is_null = 7;
            optional uint32 int_value = 10; optional uint64 long_value = 11;
            optional float float_value = 12; optional double double_value = 13;
            optional bool boolean_value = 14; optional string string_value = 15;
          }
          """,
          List.of());

  private static final List<String> VALUES =
      List.of(
          "int_value",
          "long_value",
          "float_value",
          "double_value",
          "boolean_value",
          "string_value");
  private static final int MAX_NAME = 1000;

  private final MappingRules rules;
  private final JsonRows rows;
  private final DecodingContext context;

  SparkplugDecoder(MappingRules rules, JsonRows rows, DecodingContext context) {
    this.rules = rules;
    this.rows = rows;
    this.context = context;
  }

  @Override
  public List<Row> decode(RawRecord record) {
    // spBv1.0/GROUP/TYPE/NODE/DEVICE
    List<String> topic =
        Stream.concat(
                Stream.of(record.text(RawRecord.MQTT_TOPIC).orElse("").split("/", -1)),
                Stream.generate(() -> ""))
            .limit(5)
            .toList();
    String type = topic.get(2);
    if (topic.get(1).equals("STATE") || type.endsWith("CMD") || type.endsWith("DEATH")) {
      return List.of(Row.IGNORED);
    }
    JsonNode payload = SCHEMA.decode(record.value());
    if (!payload.has("timestamp") && payload.path("metrics").isEmpty()) {
      throw new BadInputException(
          "the message has neither a time nor metrics; check log.format in the model");
    }
    Map<String, ObjectNode> byTime =
        new TreeMap<>(
            Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
    List<Row> all = new ArrayList<>();
    for (JsonNode metric : payload.path("metrics")) {
      String described = describe(metric, topic.get(1) + "/" + topic.get(3) + "/" + topic.get(4));
      if (described == null) {
        all.add(
            Row.faulty(
                0,
                "no birth message has named the alias "
                    + metric.path("alias").asText()
                    + "; have the edge node send a rebirth, and subscribe to its NBIRTH and DBIRTH"
                    + " too"));
        continue;
      }
      String[] parts = described.split(" ", 2);
      if (!metric.path("is_null").asBoolean()
          && !parts[1].equals("bdSeq")
          && !parts[1].matches("(?s)(?:Node|Device) Control/.*")) {
        byTime
            .computeIfAbsent(
                metric.path("timestamp").asText(payload.path("timestamp").asText()),
                time -> JsonNodeFactory.instance.objectNode())
            .put(parts[1], value(metric, parts[0]));
      }
    }
    byTime.forEach((time, row) -> all.addAll(rows.decodeTree(placed(row, time, topic))));
    return all;
  }

  /** Its data type and its name, with a space between; null if its birth has not come. */
  private @Nullable String describe(JsonNode metric, String device) {
    String key = device + "/" + metric.path("alias").asText();
    if (!metric.has("name") || metric.get("name").asText().isEmpty()) {
      return context.recall().apply(key);
    }
    String described = metric.path("datatype").asText("0") + " " + metric.get("name").asText();
    if (metric.has("alias")
        && described.length() <= MAX_NAME
        && !described.equals(context.recall().apply(key))) {
      context.remember().accept(key, described);
    }
    return described;
  }

  /** Signed integers, the types 1 to 4, travel in unsigned fields. */
  private static String value(JsonNode metric, String type) {
    String text =
        VALUES.stream()
            .filter(metric::has)
            .map(key -> metric.get(key).asText())
            .findFirst()
            .orElse("");
    if (!type.matches("[1-4]") || !(metric.has("int_value") || metric.has("long_value"))) {
      return text;
    }
    int unused = Long.SIZE - (4 << Integer.parseInt(type));
    return Long.toString((Long.parseUnsignedLong(text) << unused) >> unused);
  }

  private ObjectNode placed(ObjectNode row, String time, List<String> topic) {
    Map<String, String> place = new LinkedHashMap<>();
    place.put("time", time);
    place.put("group", topic.get(1));
    place.put("node", topic.get(3));
    place.put("device", topic.get(4));
    if (!rules.columns().containsKey(Field.STATION.label())) {
      place.put("station", topic.get(4).isEmpty() ? topic.get(3) : topic.get(4));
    }
    place.forEach((name, value) -> row.putIfAbsent(name, row.textNode(value)));
    return row;
  }
}
