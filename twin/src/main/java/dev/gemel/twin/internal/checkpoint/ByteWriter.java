package dev.gemel.twin.internal.checkpoint;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes the fields of binary records, big-endian. */
public final class ByteWriter {
  private ByteBuffer buffer = ByteBuffer.allocate(128);

  public ByteWriter putByte(int value) {
    reserve(1).put((byte) value);
    return this;
  }

  public ByteWriter putLong(long value) {
    reserve(Long.BYTES).putLong(value);
    return this;
  }

  /** Unsigned LEB128: seven bits a byte, lowest first. The value must not be negative. */
  public ByteWriter varint(long value) {
    long rest = value;
    for (; rest >= 0x80; rest >>>= 7) {
      putByte((int) rest | 0x80);
    }
    return putByte((int) rest);
  }

  public ByteWriter text(String text) {
    return block(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Writes bytes behind their length. */
  public ByteWriter block(byte[] block) {
    varint(block.length).reserve(block.length).put(block);
    return this;
  }

  public int size() {
    return buffer.position();
  }

  public byte[] bytes() {
    return Arrays.copyOf(buffer.array(), size());
  }

  private ByteBuffer reserve(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * buffer.capacity() + bytes).put(buffer.flip());
    }
    return buffer;
  }
}
