package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.table.JsonTrees;
import dev.gemel.twin.model.BadInputException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/**
 * CloudEvents 1.0, structured or with its attributes in Kafka's headers. The row is the data. The
 * attributes are columns like {@code ce.type}, and stand in for a time, type or entity that the
 * data lack.
 */
final class CloudEventsEnvelope implements Envelope {
  private static final List<String> ATTRIBUTES =
      List.of("specversion", "id", "source", "type", "time", "subject");

  private final MappingRules rules;

  CloudEventsEnvelope(MappingRules rules) {
    this.rules = rules;
  }

  @Override
  public JsonNode open(JsonNode tree, RawRecord record) {
    ObjectNode attributes = JsonNodeFactory.instance.objectNode();
    JsonNode data = tree;
    if (tree.has("specversion")) {
      tree.forEachEntry(attributes::set);
      attributes.remove(List.of("data", "data_base64"));
      data =
          tree.hasNonNull("data_base64")
              ? decoded(tree.get("data_base64").asText())
              : JsonTrees.unquoted(tree.path("data"));
    } else {
      ATTRIBUTES.forEach(
          name -> record.text("ce_" + name).ifPresent(value -> attributes.put(name, value)));
    }
    if (attributes.isEmpty()) {
      return tree;
    } else if (!data.isArray()) {
      return row(data, attributes, "");
    }
    ArrayNode rows = attributes.arrayNode();
    data.forEach(item -> rows.add(row(item, attributes, "#" + rows.size())));
    return rows;
  }

  /** A binary event may have no data at all. */
  @Override
  public Optional<JsonNode> decodeBinary(byte[] value) {
    return value.length == 0
        ? Optional.of(JsonNodeFactory.instance.objectNode())
        : Optional.empty();
  }

  private JsonNode row(JsonNode data, ObjectNode attributes, String part) {
    ObjectNode row = attributes.objectNode();
    data.forEachEntry(row::set);
    String type = attributes.path("type").asText();
    row.putIfAbsent(
        "type",
        row.textNode(
            rules.values().containsKey("type") ? type : type.substring(type.lastIndexOf('.') + 1)));
    if (attributes.has("time")) {
      row.putIfAbsent("time", attributes.get("time"));
    }
    if (attributes.has("subject")) {
      row.putIfAbsent("entity", attributes.get("subject"));
    }
    // An id is unique within its source, whereas an id in the data is often that of a thing.
    if (attributes.has("id") && rules.namedColumns().noneMatch("id"::equals)) {
      row.put(
          "id", attributes.path("source").asText() + " " + attributes.get("id").asText() + part);
    }
    row.putIfAbsent("ce", attributes);
    return row;
  }

  private static JsonNode decoded(String base64) {
    try {
      return JsonTrees.parse(JsonDecoder.text(Base64.getDecoder().decode(base64)));
    } catch (IllegalArgumentException e) {
      throw new BadInputException("'data_base64' is no JSON in Base64; check the producer");
    }
  }
}
