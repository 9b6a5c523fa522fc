package dev.gemel.connectors.internal.table;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** JSON objects as rows. Objects with the same keys share their names. */
public final class JsonRows implements RecordParser {
  /** The longest record, in characters. */
  public static final int MAX_LENGTH = 500_000;

  private static final int MAX_DEPTH = 8;
  private static final int MAX_PATH = 200;

  /** Bounds the cells that the items of a list take over from the object around it. */
  private static final int MAX_INHERITED = 32;

  private final boolean flattens;
  private final Predicate<String> known;
  private List<String> names = List.of();

  /**
   * @param flattens whether the fields of inner objects are cells too, named like {@code a.b}
   * @param known recognises the keys that are wanted, which tells an event from a list's wrapper
   */
  public JsonRows(boolean flattens, Predicate<String> known) {
    this.flattens = flattens;
    this.known = known;
  }

  @Override
  public List<Row> decodeLine(String json) {
    Row flat = flat(json);
    try {
      return flat != null ? List.of(flat) : decodeTree(JsonTrees.parse(json));
    } catch (BadInputException e) {
      return List.of(Row.faulty(0, requireNonNull(e.getMessage())));
    }
  }

  /** An object is a row, and so is each object of a list, also of a list under one key. */
  @Override
  public List<Row> decodeTree(JsonNode tree) {
    List<Row> rows = new ArrayList<>(1);
    add(tree, Map.of(), rows);
    return rows;
  }

  /** Most records are one object of scalars, and need no tree. Null for all others. */
  private @Nullable Row flat(String json) {
    List<String> keys = new ArrayList<>();
    List<String> cells = new ArrayList<>();
    try (JsonParser parser = JsonTrees.JSON.createParser(json)) {
      if (json.length() > MAX_LENGTH || parser.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        JsonToken token = parser.nextToken();
        String cell = token == JsonToken.VALUE_NULL ? "" : TextFile.trim(parser.getText());
        if (token.isStructStart() || cell.startsWith("{")) {
          return null;
        }
        keys.add(TextFile.clean(key));
        cells.add(cell);
      }
      return parser.nextToken() == null ? row(keys, cells) : null;
    } catch (IOException e) {
      return null;
    }
  }

  private void add(JsonNode node, Map<String, String> inherited, List<Row> rows) {
    if (node.isArray()) {
      node.forEach(item -> add(item, inherited, rows));
      return;
    } else if (!node.isObject()) {
      rows.add(
          node.isMissingNode() ? Row.IGNORED : Row.faulty(0, JsonTrees.noObject(node.asText())));
      return;
    }
    Map<String, String> cells = new LinkedHashMap<>();
    flatten(node, "", flattens ? MAX_DEPTH : 0, cells);
    JsonNode list = wrapped(node);
    if (list == null) {
      inherited.forEach(cells::putIfAbsent);
      rows.add(row(new ArrayList<>(cells.keySet()), new ArrayList<>(cells.values())));
      return;
    }
    // The id of a batch is not that of its events.
    Map<String, String> shared = new LinkedHashMap<>();
    Stream.concat(cells.entrySet().stream(), inherited.entrySet().stream())
        .filter(
            cell -> !cell.getValue().equals(Row.NESTED) && !cell.getKey().equalsIgnoreCase("id"))
        .limit(MAX_INHERITED)
        .forEach(cell -> shared.putIfAbsent(cell.getKey(), cell.getValue()));
    add(list, shared, rows);
  }

  /** The list of objects that has more of the wanted keys than the object around it, if any has. */
  private @Nullable JsonNode wrapped(JsonNode object) {
    List<JsonNode> lists =
        object.valueStream().filter(value -> value.isArray() && value.path(0).isObject()).toList();
    if (lists.isEmpty()) {
      return null;
    }
    JsonNode best =
        Collections.max(
            lists,
            Comparator.<JsonNode>comparingLong(list -> wanted(list.get(0)))
                .thenComparingInt(JsonNode::size));
    return wanted(object) == 0 || wanted(best.get(0)) > wanted(object) ? best : null;
  }

  private long wanted(JsonNode object) {
    Map<String, String> cells = new LinkedHashMap<>();
    flatten(object, "", MAX_DEPTH, cells);
    return cells.entrySet().stream()
        .filter(cell -> !cell.getValue().equals(Row.NESTED) && known.test(cell.getKey()))
        .count();
  }

  private static void flatten(
      JsonNode object, String prefix, int depth, Map<String, String> cells) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String name = prefix + TextFile.clean(field.getKey());
      JsonNode value = field.getValue();
      cells.putIfAbsent(name, cell(value));
      if (depth > 0 && name.length() <= MAX_PATH) {
        flatten(JsonTrees.unquoted(value), name + ".", depth - 1, cells);
      }
    }
  }

  /** MongoDB writes a date or a long number as an object with one key, like {@code $date}. */
  private static String cell(JsonNode value) {
    if (value.isObject() && value.size() == 1 && value.fieldNames().next().startsWith("$")) {
      return cell(value.elements().next());
    }
    return value.isContainerNode()
        ? Row.NESTED
        : value.isNull() ? "" : TextFile.trim(value.asText());
  }

  private Row row(List<String> keys, List<String> cells) {
    names = keys.equals(names) ? names : keys;
    return new Row(0, names, cells, null);
  }
}
