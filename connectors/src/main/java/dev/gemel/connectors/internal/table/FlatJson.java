package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual record of a stream, a flat object in ASCII with no escapes, at half of Jackson's
 * cost. All else, and every fault, is left to Jackson. It is for one thread.
 */
final class FlatJson {
  /** In bytes; well within Jackson's limits on names and numbers. */
  private static final int LONGEST = 1000;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;

  /** The keys that were last seen at each place, and their bytes from the brace or comma on. */
  private String[] keys = {};

  private byte[][] openings = {};

  /** The first few of those keys; empty once one has changed. */
  private List<String> names = List.of();

  private byte[] bytes = {};
  private int at;

  /** The object as a row, or null. */
  @Nullable Row read(String json, long line) {
    if (json.length() > LONGEST) {
      return null;
    }
    byte[] ascii = json.getBytes(StandardCharsets.US_ASCII);
    return new String(ascii, StandardCharsets.ISO_8859_1).equals(json) ? read(ascii, line) : null;
  }

  /** The same for bytes. */
  @Nullable Row read(byte[] json, long line) {
    if (json.length > LONGEST) {
      return null;
    }
    bytes = json;
    at = 0;
    String[] cells = new String[Math.max(1, keys.length)];
    int count = 0;
    do {
      String cell = opens(count) ? value() : null;
      if (cell == null) {
        return null;
      }
      cells = count < cells.length ? cells : Arrays.copyOf(cells, count + 1);
      cells[count++] = cell;
    } while (next() == ',');
    if (!takes('}') || at < json.length) {
      return null;
    }
    names = names.size() == count ? names : List.of(Arrays.copyOf(keys, count));
    return new Row(
        line,
        names,
        Arrays.asList(count == cells.length ? cells : Arrays.copyOf(cells, count)),
        null);
  }

  /** Goes past all that stands before a value. */
  private boolean opens(int place) {
    int from = at;
    if (place < keys.length) {
      byte[] known = openings[place];
      int to = from + known.length;
      if (to <= bytes.length && Arrays.equals(known, 0, known.length, bytes, from, to)) {
        at = to;
        return true;
      }
    }
    String key = takes(place == 0 ? '{' : ',') ? text() : null;
    if (key == null || !takes(':')) {
      return false;
    }
    if (place == keys.length) {
      keys = Arrays.copyOf(keys, place + 1);
      openings = Arrays.copyOf(openings, place + 1);
    }
    keys[place] = key;
    openings[place] = Arrays.copyOfRange(bytes, from, at);
    names = List.of();
    return true;
  }

  private @Nullable String value() {
    if (next() == '"') {
      return text();
    }
    int from = at;
    if (peek() == 'n') {
      at = Math.min(bytes.length, at + 4);
      return ascii(from, at).equals("null") ? "" : null;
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
    return ascii(from, at);
  }

  private @Nullable String text() {
    if (!takes('"')) {
      return null;
    }
    int from = at;
    int to = plainEnd(from);
    if (to == bytes.length || bytes[to] != '"') {
      return null;
    }
    at = to + 1;
    String text = ascii(from, to);
    return bytes[from] == ' ' || bytes[to - 1] == ' ' ? TextFile.trim(text) : text;
  }

  private String ascii(int from, int to) {
    return new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
  }

  /**
   * Where the next quote, backslash, control or byte beyond ASCII is. It looks at eight bytes at a
   * time, by Mycroft's test for a zero byte (Warren, Hacker's Delight, 6-1).
   */
  private int plainEnd(int from) {
    int to = from;
    for (; to <= bytes.length - Long.BYTES; to += Long.BYTES) {
      long word = (long) WORD.get(bytes, to);
      long below =
          ((word ^ ('"' * ONES)) - ONES) | ((word ^ ('\\' * ONES)) - ONES) | (word - ' ' * ONES);
      long found = (below | word) & (ONES << 7);
      if (found != 0) {
        return to + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (to < bytes.length && bytes[to] >= ' ' && bytes[to] != '"' && bytes[to] != '\\') {
      to++;
    }
    return to;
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
