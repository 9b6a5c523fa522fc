package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.gemel.connectors.internal.table.JsonTrees;
import dev.gemel.connectors.internal.wire.LogicalValues;
import java.util.Base64;

/** The {@code schema} and {@code payload} of Kafka Connect's JSON converter. */
final class ConnectEnvelope {
  private ConnectEnvelope() {}

  /** The payload, with the times and decimals that its schema names written out. */
  static JsonNode payload(JsonNode tree) {
    if (!tree.has("payload") || tree.size() > (tree.has("schema") ? 2 : 1)) {
      return tree;
    }
    JsonNode payload = JsonTrees.unquoted(tree.get("payload"));
    return payload.isNull() ? tree.path("") : typed(payload, tree.path("schema"));
  }

  private static JsonNode typed(JsonNode value, JsonNode schema) {
    if (value instanceof ObjectNode object) {
      for (JsonNode field : schema.path("fields")) {
        String name = field.path("field").asText();
        if (object.has(name)) {
          object.set(name, typed(object.get(name), field));
        }
      }
    } else if (value instanceof ArrayNode list) {
      for (int i = 0; i < list.size(); i++) {
        list.set(i, typed(list.get(i), schema.path("items")));
      }
    } else if (value.isTextual() && schema.has("name")) {
      return new TextNode(scalar(value.asText(), schema));
    }
    return value;
  }

  private static String scalar(String text, JsonNode schema) {
    String name = schema.path("name").asText();
    // With decimal.format=NUMERIC a decimal is a number. Padding or a letter tells Base64 from it.
    if (name.equals("org.apache.kafka.connect.data.Decimal") && !text.matches("-?[\\d.]+")) {
      try {
        return LogicalValues.ofDecimal(
            Base64.getDecoder().decode(text), schema.path("parameters").path("scale").asInt());
      } catch (IllegalArgumentException e) {
        return text;
      }
    }
    return text.matches("-?\\d{1,18}|[1-8]\\d{18}")
        ? LogicalValues.ofWhole(name, Long.parseLong(text))
        : text;
  }
}
