package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.DamagedStateException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Reads what a {@link ByteWriter} wrote. Reading past the end throws {@link DamagedStateException}.
 */
public final class ByteReader {
  private final ByteBuffer buffer;

  public ByteReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public ByteReader(byte[] bytes, int from, int length) {
    buffer = ByteBuffer.wrap(bytes, from, length);
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  public byte getByte() {
    return buffer.get(skip(1));
  }

  public long getLong() {
    return buffer.getLong(skip(Long.BYTES));
  }

  public long varint() {
    int next = getByte();
    long value = next & 0x7F;
    for (int shift = 7; next < 0; shift += 7) {
      next = getByte();
      value |= (next & 0x7FL) << shift;
    }
    return value;
  }

  public String text() {
    int length = (int) varint();
    return length == 0
        ? ""
        : new String(buffer.array(), skip(length), length, StandardCharsets.UTF_8);
  }

  public byte[] block() {
    int from = skip((int) varint());
    return Arrays.copyOfRange(buffer.array(), from, buffer.position());
  }

  /** Returns the position before the skipped bytes. */
  private int skip(int bytes) {
    if (bytes < 0 || bytes > buffer.remaining()) {
      throw new DamagedStateException("a stored record is cut short");
    }
    int from = buffer.position();
    buffer.position(from + bytes);
    return from;
  }
}
