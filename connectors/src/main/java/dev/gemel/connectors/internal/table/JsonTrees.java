package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;

/**
 * Parses JSON into trees whose scalars are all text as it was written, so that no number is
 * rounded.
 */
public final class JsonTrees {
  static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
  static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private JsonTrees() {}

  /** The value in a text. Several, back to back, come as a list. */
  public static JsonNode parse(String text) {
    if (text.length() > JsonRows.MAX_LENGTH) {
      throw new BadInputException(
          "the record is over the limit of "
              + JsonRows.MAX_LENGTH
              + " characters; send one event at a time");
    }
    ArrayNode values = NODES.arrayNode();
    try (JsonParser parser = JSON.createParser(TextFile.trim(text))) {
      while (parser.nextToken() != null) {
        if (values.isEmpty() && !parser.currentToken().isStructStart()) {
          break;
        }
        values.add(read(parser));
      }
    } catch (IOException e) {
      throw new BadInputException(
          quote(text)
              + " is not valid JSON; write one object, like {\"time\": ..., \"type\": ...}");
    }
    if (values.isEmpty()) {
      throw new BadInputException(noObject(text));
    }
    return values.size() == 1 ? values.get(0) : values;
  }

  static String noObject(String text) {
    return quote(text) + " is not a JSON object; write one like {\"time\": ..., \"type\": ...}";
  }

  /** The object that a text holds, if the node is such a text; otherwise the node. */
  public static JsonNode unquoted(JsonNode node) {
    try {
      return node.isTextual() && node.asText().startsWith("{") ? parse(node.asText()) : node;
    } catch (BadInputException plainText) {
      return node;
    }
  }

  /** The value that the parser stands at. Of a key that is there twice, the first counts. */
  static JsonNode read(JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      ObjectNode object = NODES.objectNode();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        object.putIfAbsent(key, read(parser));
      }
      return object;
    } else if (token == JsonToken.START_ARRAY) {
      ArrayNode list = NODES.arrayNode();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        list.add(read(parser));
      }
      return list;
    }
    return token == JsonToken.VALUE_NULL ? NODES.nullNode() : NODES.textNode(parser.getText());
  }
}
