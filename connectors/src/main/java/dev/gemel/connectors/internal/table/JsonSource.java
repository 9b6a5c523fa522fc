package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON objects in a list, in a list under one key, or one after another in any layout. */
final class JsonSource implements RowSource {
  private static final Pattern SPREAD =
      Pattern.compile("\\s*(\\[\\s*\\{|\\{\\h*\\R|\\{[^\\n\\r]*[\\[{]\\h*\\R)");

  /** A longer list under a key is decoded in parts, each with the keys that came before it. */
  private static final int PART = 1000;

  private final RecordParser records;
  private final Reader text;
  private final JsonParser stream;
  private final String name;
  private final Deque<Row> pending = new ArrayDeque<>();

  /** The object that is being read, its first line, and its list that is being read. */
  private @Nullable ObjectNode object;

  private long line;
  private @Nullable ArrayNode list;

  JsonSource(Reader text, String name, RecordParser records) throws IOException {
    this.text = text;
    this.name = name;
    this.records = records;
    stream = JsonTrees.JSON.createParser(text);
  }

  /**
   * {@code whole} says whether the start is all of the file. One long line may pass a record's
   * limit.
   */
  static boolean recognises(String start, boolean whole) {
    return SPREAD.matcher(start).lookingAt()
        || (!whole
            && start.startsWith("{")
            && start.lines().count() == 1
            && start.indexOf('{', 1) > 0);
  }

  /** A syntax error refuses the file, since there is no line at which to resume. */
  @Override
  public @Nullable Row next() throws IOException {
    try {
      while (pending.isEmpty() && stream.nextToken() != null) {
        step(stream.currentToken());
      }
      return pending.poll();
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          name
              + ", line "
              + stream.currentLocation().getLineNr()
              + ": this is not valid JSON; look for a missing or stray comma, quote or bracket");
    }
  }

  private void step(JsonToken token) throws IOException {
    if (object == null) {
      line = stream.currentTokenLocation().getLineNr();
      if (token == JsonToken.START_OBJECT) {
        object = JsonTrees.NODES.objectNode();
      } else if (token.isScalarValue()) {
        pending.add(Row.faulty(line, quote(stream.getText()) + " is not a JSON object; remove it"));
      }
    } else if (list != null && token == JsonToken.END_ARRAY) {
      list = null;
    } else if (list != null) {
      if (list.size() == PART && list.get(0).isObject()) {
        decode(object);
        list.removeAll();
      }
      list.add(JsonTrees.read(stream));
    } else if (token == JsonToken.END_OBJECT) {
      decode(object);
      object = null;
    } else {
      String key = stream.currentName();
      if (stream.nextToken() == JsonToken.START_ARRAY) {
        list = object.putArray(key);
      } else {
        object.putIfAbsent(key, JsonTrees.read(stream));
      }
    }
  }

  private void decode(JsonNode tree) {
    records.decodeTree(tree).forEach(row -> pending.add(row.at(line)));
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
