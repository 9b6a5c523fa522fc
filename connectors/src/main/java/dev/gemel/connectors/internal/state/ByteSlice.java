package dev.gemel.connectors.internal.state;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some bytes of an array, which it shares. It is less than half the size of a buffer, and there is
 * one for each event.
 */
public final class ByteSlice {
  final byte[] bytes;
  final int from;
  final int length;

  /** The whole array. */
  public ByteSlice(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  ByteSlice(byte[] bytes, int from, int length) {
    this.bytes = bytes;
    this.from = Objects.checkFromIndexSize(from, length, bytes.length);
    this.length = length;
  }

  public int length() {
    return length;
  }

  byte getByte(int place) {
    return bytes[from + Objects.checkIndex(place, length)];
  }

  long getLong(int place) {
    return (long)
        Packer.LONG.get(bytes, from + Objects.checkFromIndexSize(place, Long.BYTES, length));
  }

  void setLong(int place, long value) {
    Packer.LONG.set(bytes, from + Objects.checkFromIndexSize(place, Long.BYTES, length), value);
  }

  /** Returns the place in the other array at which it ends. */
  int copyTo(byte[] other, int at) {
    System.arraycopy(bytes, from, other, at, length);
    return at + length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ByteSlice block
        && Arrays.equals(
            bytes, from, from + length, block.bytes, block.from, block.from + block.length);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(Arrays.copyOfRange(bytes, from, from + length));
  }
}
