package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual record of a stream, a flat object in ASCII with no escapes, at half of Jackson's
 * cost. All else, and every fault, is left to Jackson.
 */
final class FlatJson {
  /** Well within Jackson's limits on names and numbers. */
  private static final int LONGEST = 1000;

  private final String json;
  private final byte[] bytes;
  private int at;

  private FlatJson(String json) {
    this.json = json;
    bytes = json.getBytes(StandardCharsets.UTF_8);
  }

  /**
   * Adds the object's keys and cells, trimmed, or returns false. Keys that are as {@code expected}
   * are taken from there.
   */
  static boolean read(String json, List<String> expected, List<String> keys, List<String> cells) {
    FlatJson in = new FlatJson(json.length() > LONGEST ? "" : json);
    if (!in.takes('{')) {
      return false;
    }
    do {
      String key = in.text(keys.size() < expected.size() ? expected.get(keys.size()) : "");
      String cell = key != null && in.takes(':') ? in.value() : null;
      if (key == null || cell == null) {
        return false;
      }
      keys.add(key);
      cells.add(cell);
    } while (in.takes(','));
    return in.takes('}') && in.at == json.length();
  }

  private @Nullable String value() {
    if (next() == '"') {
      return text("");
    }
    int from = at;
    if (json.startsWith("null", at)) {
      at += 4;
      return "";
    }
    at += peek() == '-' ? 1 : 0;
    boolean zero = peek() == '0';
    int whole = digits();
    if (whole == 0 || (zero && whole > 1)) {
      return null;
    }
    if (peek() == '.') {
      at++;
      if (digits() == 0) {
        return null;
      }
    }
    return json.substring(from, at);
  }

  private @Nullable String text(String expected) {
    if (!takes('"')) {
      return null;
    }
    int from = at;
    int to = from;
    while (to < bytes.length && bytes[to] >= ' ' && bytes[to] != '"' && bytes[to] != '\\') {
      to++;
    }
    if (to == bytes.length || bytes[to] != '"') {
      return null;
    }
    at = to + 1;
    return to - from == expected.length() && json.startsWith(expected, from)
        ? expected
        : TextFile.trim(json.substring(from, to));
  }

  private int digits() {
    int from = at;
    while (peek() >= '0' && peek() <= '9') {
      at++;
    }
    return at - from;
  }

  private boolean takes(char mark) {
    boolean found = next() == mark;
    at += found ? 1 : 0;
    return found;
  }

  /** The next character that is no space. */
  private int next() {
    while (peek() == ' ') {
      at++;
    }
    return peek();
  }

  private int peek() {
    return at < bytes.length ? bytes[at] : 0;
  }
}
