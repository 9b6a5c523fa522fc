package dev.gemel.connectors.internal.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Many blocks as one record of Kafka, which costs little more than one of them would: the format's
 * number, and then each block behind its length.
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

  public static byte[] of(List<ByteSlice> blocks) {
    return extend(new byte[] {Format.VERSION}, blocks);
  }

  /** They share the chunk's bytes. */
  public static List<ByteSlice> blocks(byte[] chunk) {
    Format.check(chunk);
    List<ByteSlice> blocks = new ArrayList<>();
    int at = START;
    while (at < chunk.length) {
      ByteSlice block = block(chunk, at);
      blocks.add(block);
      at += room(block);
    }
    return blocks;
  }

  /** The bytes that a block takes in a chunk. */
  public static int room(ByteSlice block) {
    return Integer.BYTES + block.length;
  }

  static ByteSlice block(byte[] chunk, int at) {
    return new ByteSlice(chunk, at + Integer.BYTES, (int) Packer.INT.get(chunk, at));
  }

  /** A new chunk, with more blocks at its end. */
  static byte[] extend(byte[] chunk, List<ByteSlice> blocks) {
    int length = chunk.length;
    for (ByteSlice block : blocks) {
      length += room(block);
    }
    byte[] out = Arrays.copyOf(chunk, length);
    int at = chunk.length;
    for (ByteSlice block : blocks) {
      Packer.INT.set(out, at, block.length);
      at = block.copyTo(out, at + Integer.BYTES);
    }
    return out;
  }

  /** A new chunk, of the blocks from this place on. */
  static byte[] from(byte[] chunk, int at) {
    byte[] rest = Arrays.copyOfRange(chunk, at - START, chunk.length);
    rest[0] = Format.VERSION;
    return rest;
  }
}
