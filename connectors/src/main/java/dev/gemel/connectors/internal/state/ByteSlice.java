package dev.gemel.connectors.internal.state;

import dev.gemel.twin.internal.checkpoint.ByteReader;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;

/** A view of part of an array. There is one for each event, and it is half a ByteBuffer's size. */
public final class ByteSlice {
  static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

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

  ByteReader reader(int offset) {
    return new ByteReader(bytes, from + offset, length - offset);
  }

  long getLong(int offset) {
    return (long) LONG.get(bytes, from + Objects.checkFromIndexSize(offset, Long.BYTES, length));
  }

  void setLong(int offset, long value) {
    LONG.set(bytes, from + Objects.checkFromIndexSize(offset, Long.BYTES, length), value);
  }

  /** Returns the index in the other array at which the copy ends. */
  int copyTo(byte[] other, int at) {
    System.arraycopy(bytes, from, other, at, length);
    return at + length;
  }
}
