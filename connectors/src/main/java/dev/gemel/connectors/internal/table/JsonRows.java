package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.gemel.connectors.internal.text.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** JSON objects as rows. Objects with the same keys share their names. */
public final class JsonRows {
  /** The longest object, in characters. */
  public static final int MAX_LENGTH = 500_000;

  static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private static final int MAX_DEPTH = 8;
  private static final int MAX_PATH = 200;

  private final boolean flattens;

  private List<String> names = List.of();

  /** With {@code flattens}, the fields of inner objects are cells too, named like {@code a.b}. */
  public JsonRows(boolean flattens) {
    this.flattens = flattens;
  }

  /** The one object in a text. If there is none, the row has a fault. */
  public Row parse(String json) {

    if (json.length() > MAX_LENGTH) {
      return Row.faulty(
          0,
          "the record is over the limit of "
              + MAX_LENGTH
              + " characters; send one event at a time");
    }
    try (JsonParser parser = JSON.createParser(TextFile.trim(json))) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return Row.faulty(
            0,
            quote(json) + " is not a JSON object; write one like {\"time\": ..., \"type\": ...}");
      }
      Row row = object(parser, 0);
      return parser.nextToken() == null
          ? row
          : Row.faulty(
              0,
              "there is more after the object; put one JSON object on each line or in each record");
    } catch (IOException e) {
      return Row.faulty(
          0,
          quote(json)
              + " is not valid JSON; write one object, like {\"time\": ..., \"type\": ...}");
    }
  }

  /** The object that the parser has just entered. */
  Row object(JsonParser parser, long line) throws IOException {
    List<String> keys = new ArrayList<>();
    List<String> cells = new ArrayList<>();
    fields(parser, "", flattens ? MAX_DEPTH : 0, keys, cells);

    names = keys.equals(names) ? names : keys;
    return new Row(line, names, cells, null);
  }

  private static void fields(
      JsonParser parser, String prefix, int depth, List<String> keys, List<String> cells)
      throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      JsonToken token = parser.nextToken();
      String name = prefix.isEmpty() ? TextFile.clean(key) : prefix + TextFile.clean(key);
      keys.add(name);
      cells.add(
          token.isStructStart()
              ? Row.NESTED
              : token == JsonToken.VALUE_NULL ? "" : TextFile.trim(parser.getText()));
      if (token == JsonToken.START_OBJECT && depth > 0 && name.length() <= MAX_PATH) {
        fields(parser, name + ".", depth - 1, keys, cells);
      } else {
        parser.skipChildren();
      }
    }
  }
}
