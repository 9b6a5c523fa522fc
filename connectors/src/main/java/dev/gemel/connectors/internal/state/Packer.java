package dev.gemel.connectors.internal.state;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Packs the fields of entries. Texts and blocks go behind their length, as a varint. */
final class Packer {
  static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private byte[] bytes = new byte[128];
  private int size;

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }

  Packer putByte(int value) {
    int at = claim(1);
    bytes[at] = (byte) value;
    return this;
  }

  void setByte(int at, int value) {
    bytes[at] = (byte) value;
  }

  Packer putInt(int value) {
    setInt(claim(Integer.BYTES), value);
    return this;
  }

  void setInt(int at, int value) {
    INT.set(bytes, at, value);
  }

  Packer putLong(long value) {
    int at = claim(Long.BYTES);
    LONG.set(bytes, at, value);
    return this;
  }

  /** It must not be negative. */
  Packer varint(long value) {
    long rest = value;
    for (; rest >= 0x80; rest >>>= 7) {
      putByte((int) rest | 0x80);
    }
    return putByte((int) rest);
  }

  Packer text(String text) {
    int length = text.length();
    int at = claim(1 + length);
    byte[] out = bytes;
    int bits = length;
    out[at] = (byte) length;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      bits |= c;
      out[at + 1 + i] = (byte) c;
    }
    if (bits < 0x80) {
      return this;
    }
    // It was not short and in ASCII after all.
    size = at;
    return block(text.getBytes(StandardCharsets.UTF_8));
  }

  Packer block(byte[] block) {
    int at = varint(block.length).claim(block.length);
    System.arraycopy(block, 0, bytes, at, block.length);
    return this;
  }

  byte[] bytes() {
    return Arrays.copyOf(bytes, size);
  }

  /** Adds so many bytes, and returns where they begin. */
  private int claim(int more) {
    if (bytes.length - size < more) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length + more);
    }
    size += more;
    return size - more;
  }
}
