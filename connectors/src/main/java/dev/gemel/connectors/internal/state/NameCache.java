package dev.gemel.connectors.internal.state;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The names that were decoded of late, so that they are not made and hashed for every event. */
final class NameCache {
  @SuppressWarnings("ArrayRecordComponent") // Names are never compared whole, or changed.
  private record Name(String text, byte[] bytes) {}

  private final Name[] slots = new Name[64];

  NameCache() {
    Arrays.fill(slots, new Name("", new byte[0]));
  }

  /** The text of one byte or more in UTF-8. */
  String of(byte[] bytes, int from, int length) {
    int to = from + length;
    int slot = (length + 5 * bytes[from] + 11 * bytes[to - 1]) & (slots.length - 1);
    byte[] known = slots[slot].bytes;
    if (!Arrays.equals(known, 0, known.length, bytes, from, to)) {
      slots[slot] =
          new Name(
              new String(bytes, from, length, StandardCharsets.UTF_8),
              Arrays.copyOfRange(bytes, from, to));
    }
    return slots[slot].text;
  }
}
