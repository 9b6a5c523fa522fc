package dev.gemel.connectors.internal.state;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;

/** Reads what a {@link Packer} wrote, and never beyond its block. */
final class Unpacker {
  private final byte[] bytes;
  private final int end;
  private int at;

  Unpacker(ByteSlice block, int from) {
    bytes = block.bytes;
    at = block.from + from;
    end = block.from + block.length;
  }

  byte getByte() {
    return bytes[pass(1)];
  }

  long getLong() {
    return (long) Packer.LONG.get(bytes, pass(Long.BYTES));
  }

  String text() {
    int length = length();
    return length == 0 ? "" : new String(bytes, pass(length), length, StandardCharsets.UTF_8);
  }

  /** A text that is likely to come again, and is then taken from {@code known}. */
  String name(NameCache known) {
    int length = length();
    return length == 0 ? "" : known.of(bytes, pass(length), length);
  }

  byte[] block() {
    int from = pass(length());
    return Arrays.copyOfRange(bytes, from, at);
  }

  long varint() {
    int next = getByte();
    long value = next & 0x7F;
    for (int shift = 7; next < 0; shift += 7) {
      next = getByte();
      value |= (next & 0x7FL) << shift;
    }
    return value;
  }

  private int length() {
    return (int) varint();
  }

  /** Goes past so many bytes, and returns where they began. */
  private int pass(int count) {
    int from = Objects.checkFromIndexSize(at, count, end);
    at += count;
    return from;
  }
}
