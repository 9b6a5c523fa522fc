package dev.gemel.connectors.internal.state;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Many blocks as one record of Kafka, which costs little more than one of them would: the format's
 * number, and then each block behind its length. A block is the whole of its buffer.
 */
public final class Chunk {
  /** A chunk should be written once it has this many bytes. */
  public static final int FULL = 200 << 10;

  /** Where the first block stands. */
  static final int START = 1;

  /** Gathers entries into chunks. */
  public static final class Writer {
    private final Packer out = new Packer();

    public void add(Entry entry) {
      if (isEmpty()) {
        out.putByte(Format.VERSION);
      }
      int start = out.putInt(0).size();
      entry.pack(out);
      out.setInt(start - Integer.BYTES, out.size() - start);
    }

    public boolean isEmpty() {
      return out.size() == 0;
    }

    public boolean isFull() {
      return out.size() >= FULL;
    }

    /** The chunk so far. The next entry begins a new one. */
    public byte[] take() {
      byte[] chunk = out.bytes();
      out.clear();
      return chunk;
    }
  }

  private Chunk() {}

  public static byte[] of(List<ByteBuffer> blocks) {
    return extend(new byte[] {Format.VERSION}, blocks);
  }

  /** They share the chunk's bytes. */
  public static List<ByteBuffer> blocks(byte[] chunk) {
    Format.check(chunk);
    List<ByteBuffer> blocks = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(chunk);
    int at = START;
    while (at < chunk.length) {
      ByteBuffer block = block(in, at);
      blocks.add(block);
      at += room(block);
    }
    return blocks;
  }

  /** The bytes that a block takes in a chunk. */
  public static int room(ByteBuffer block) {
    return Integer.BYTES + block.capacity();
  }

  static ByteBuffer block(ByteBuffer chunk, int at) {
    return chunk.slice(at + Integer.BYTES, chunk.getInt(at));
  }

  /** A new chunk, with more blocks at its end. */
  static byte[] extend(byte[] chunk, List<ByteBuffer> blocks) {
    int length = chunk.length;
    for (ByteBuffer block : blocks) {
      length += room(block);
    }
    ByteBuffer out = ByteBuffer.allocate(length).put(chunk);
    for (ByteBuffer block : blocks) {
      out.putInt(block.capacity()).put(block.array(), block.arrayOffset(), block.capacity());
    }
    return out.array();
  }

  /** A new chunk, of the blocks from this place on. */
  static byte[] from(byte[] chunk, int at) {
    byte[] rest = Arrays.copyOfRange(chunk, at - START, chunk.length);
    rest[0] = Format.VERSION;
    return rest;
  }
}
