package dev.gemel.connectors.internal.state;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Packs the fields of an entry. Texts and blocks go behind their length, as a varint. */
final class Packer {
  private static final byte[] NOTHING = {};

  private ByteBuffer buffer = ByteBuffer.allocate(128);

  /** The buffer, with room for so many more bytes. */
  ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * buffer.capacity() + bytes).put(buffer.flip());
    }
    return buffer;
  }

  Packer text(String text) {
    return block(text.isEmpty() ? NOTHING : text.getBytes(StandardCharsets.UTF_8));
  }

  Packer block(byte[] bytes) {
    ByteBuffer out = room(5 + bytes.length);
    int rest = bytes.length;
    for (; rest >= 0x80; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
    if (bytes.length > 0) {
      out.put(bytes);
    }
    return this;
  }

  ByteBuffer bytes() {
    return buffer.slice(0, buffer.position());
  }

  static String text(ByteBuffer in) {
    int length = length(in);
    if (length == 0) {
      return "";
    }
    int from = in.arrayOffset() + in.position();
    in.position(in.position() + length);
    return new String(in.array(), from, length, StandardCharsets.UTF_8);
  }

  static byte[] block(ByteBuffer in) {
    byte[] bytes = new byte[length(in)];
    in.get(bytes);
    return bytes;
  }

  private static int length(ByteBuffer in) {
    int length = 0;
    for (int shift = 0, next = -1; next < 0; shift += 7) {
      next = in.get();
      length |= (next & 0x7F) << shift;
    }
    return length;
  }
}
