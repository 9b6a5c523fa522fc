package dev.gemel.connectors.internal.decode;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.wire.ConfluentFormat;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Telegraf's metrics, as its JSON or in InfluxDB's line protocol. A metric is a row with its tags
 * and fields, its {@code measurement} and its {@code time}.
 */
final class TelegrafDecoder implements RecordDecoder {
  private static final Pattern WHOLE = Pattern.compile("-?\\d+[iu]");

  private final JsonRows rows;
  private final RecordDecoder json;

  TelegrafDecoder(JsonRows rows, RecordDecoder json) {
    this.rows = rows;
    this.json = json;
  }

  /** The envelope of the JSON, for one metric or a batch. */
  static JsonNode open(JsonNode tree, RawRecord record) {
    if (tree.path("metrics").isArray()) {
      ArrayNode all = JsonNodeFactory.instance.arrayNode();
      tree.get("metrics").forEach(metric -> all.add(open(metric, record)));
      return all;
    } else if (!tree.path("fields").isObject()) {
      return tree;
    }
    ObjectNode row = JsonNodeFactory.instance.objectNode();
    tree.path("fields").forEachEntry(row::set);
    tree.path("tags").forEachEntry(row::putIfAbsent);
    row.putIfAbsent("measurement", tree.get("name"));
    row.putIfAbsent("time", tree.get("timestamp"));
    return row;
  }

  @Override
  public List<Row> decode(RawRecord record) {
    if (ConfluentFormat.recognises(record.value(), null)) {
      return json.decode(record);
    }
    String text = JsonDecoder.text(record.value());
    if (text.startsWith("{") || text.startsWith("[")) {
      return json.decode(record);
    }
    return text.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .flatMap(line -> metric(line).stream())
        .toList();
  }

  @Override
  public List<Row> decodeTree(JsonNode tree) {
    return json.decodeTree(tree);
  }

  private List<Row> metric(String line) {
    try {
      return rows.decodeTree(new Line(line).parse());
    } catch (BadInputException e) {
      return List.of(Row.faulty(0, requireNonNull(e.getMessage())));
    }
  }

  /** A line like {@code press,station=fill completed=12i,state="running" 1741000200000000000}. */
  private static final class Line {
    private final String text;
    private int at;

    Line(String text) {
      this.text = text;
    }

    ObjectNode parse() {
      String measurement = until(", ");
      ObjectNode row = JsonNodeFactory.instance.objectNode();
      while (skip(',')) {
        row.put(key(), until(", "));
      }
      require(skip(' '));
      do {
        String key = key();
        if (skip('"')) {
          row.put(key, until("\""));
          require(skip('"'));
        } else {
          String value = until(", ");
          row.put(
              key, WHOLE.matcher(value).matches() ? value.substring(0, value.length() - 1) : value);
        }
      } while (skip(','));
      String time = text.substring(at).strip();
      require(time.matches("-?\\d*"));
      row.putIfAbsent("measurement", row.textNode(measurement));
      row.putIfAbsent("time", row.textNode(time));
      return row;
    }

    private String key() {
      String key = until("=, ");
      require(!key.isEmpty() && skip('='));
      return key;
    }

    /** A backslash before a special character makes it plain. */
    private String until(String ends) {
      StringBuilder word = new StringBuilder();
      for (; at < text.length() && ends.indexOf(text.charAt(at)) < 0; at++) {
        if (text.charAt(at) == '\\'
            && at + 1 < text.length()
            && "\\\"=, ".indexOf(text.charAt(at + 1)) >= 0) {
          at++;
        }
        word.append(text.charAt(at));
      }
      return word.toString();
    }

    private boolean skip(char wanted) {
      boolean there = at < text.length() && text.charAt(at) == wanted;
      at += there ? 1 : 0;
      return there;
    }

    private void require(boolean sound) {
      if (!sound) {
        throw new BadInputException(
            quote(text)
                + " is not in line protocol at character "
                + (at + 1)
                + "; write it like name,tag=a field=1 TIME");
      }
    }
  }
}
