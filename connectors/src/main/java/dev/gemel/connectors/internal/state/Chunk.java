package dev.gemel.connectors.internal.state;

import dev.gemel.twin.internal.checkpoint.Migrations;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Many blocks in one Kafka record, since Kafka's cost is mostly per record: the format's version,
 * and then each block behind its length. All versions so far share this layout.
 */
public final class Chunk {
  /** A chunk should be written once it has this many bytes. */
  public static final int FULL = 200 << 10;

  /** The index of the first block. */
  static final int START = 1;

  private static final byte VERSION = (byte) Migrations.VERSION;

  private Chunk() {}

  public static byte[] of(List<ByteSlice> blocks) {
    return extend(new byte[START], blocks);
  }

  /** The blocks share the chunk's bytes. */
  public static List<ByteSlice> blocks(byte[] chunk) {
    int version = chunk.length == 0 ? 0 : chunk[0];
    if (version < 1 || version > VERSION) {
      throw new BadInputException(
          "the twin's stored state has format "
              + version
              + ", and this Gemel reads up to format "
              + VERSION
              + "; run the newer Gemel that wrote it, or start afresh under another --group");
    }
    List<ByteSlice> blocks = new ArrayList<>();
    int at = START;
    while (at < chunk.length) {
      ByteSlice block = block(chunk, at);
      blocks.add(block);
      at += size(block);
    }
    return blocks;
  }

  /** The bytes that a block takes in a chunk. */
  public static int size(ByteSlice block) {
    return Integer.BYTES + block.length;
  }

  static ByteSlice block(byte[] chunk, int at) {
    return new ByteSlice(chunk, at + Integer.BYTES, (int) ByteSlice.INT.get(chunk, at));
  }

  /** A new chunk, with more blocks at its end. */
  static byte[] extend(byte[] chunk, List<ByteSlice> blocks) {
    byte[] out = Arrays.copyOf(chunk, chunk.length + blocks.stream().mapToInt(Chunk::size).sum());
    out[0] = VERSION;
    int at = chunk.length;
    for (ByteSlice block : blocks) {
      ByteSlice.INT.set(out, at, block.length);
      at = block.copyTo(out, at + Integer.BYTES);
    }
    return out;
  }

  /** A new chunk, of the blocks from this index on. */
  static byte[] from(byte[] chunk, int at) {
    byte[] rest = Arrays.copyOfRange(chunk, at - START, chunk.length);
    rest[0] = chunk[0];
    return rest;
  }
}
