package dev.gemel.connectors.internal.state;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.checkpoint.Migrations;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A twin's stored state: a checkpoint, and the entries since. A checkpoint is far too large to
 * write at every commit, while an entry is small and can be applied again with the same result.
 */
public final class Journal {
  /** Well below a broker's default limit for a record. */
  private static final int PIECE_BYTES = 256 << 10;

  private static final int MIN_LIMIT = 64 << 10;

  /** The limit on a journal's size, as a multiple of its checkpoint's. */
  private static final int MAX_GROWTH = 8;

  private final SegmentedLog checkpoint;
  private final SegmentedLog entries;
  private List<ByteSlice> unwritten = new ArrayList<>();
  private int unwrittenBytes;

  /** {@code logs} gives the log of a name, which is empty if the store has none. */
  public Journal(String site, Function<String, SegmentedLog> logs) {
    checkpoint = logs.apply("twin/" + site + "/checkpoint");
    entries = logs.apply("twin/" + site + "/journal");
  }

  /** The site whose checkpoint a log of this name is, if it is one. */
  public static Optional<String> site(String log) {
    return Optional.of(log.split("/", -1))
        .filter(parts -> parts.length == 3 && parts[2].equals("checkpoint"))
        .map(parts -> parts[1]);
  }

  /** In the current version, whichever it was stored in. */
  public Optional<Saved> checkpoint() {
    return checkpoint.size() == 0
        ? Optional.empty()
        : Optional.of(Migrations.upgrade(Cbor.read(joined())));
  }

  public Iterable<ByteSlice> entries() {
    return entries;
  }

  /**
   * Returns false, and adds nothing, if a new checkpoint is due instead. The store may lack the
   * entry until {@link #flush}.
   */
  public boolean add(ByteSlice entry) {
    if (checkpoint.size() == 0
        || entry.length > PIECE_BYTES
        || bytes() > Math.max(MIN_LIMIT, MAX_GROWTH * checkpoint.bytes())) {
      return false;
    }
    unwritten.add(entry);
    unwrittenBytes += Chunk.size(entry);
    if (unwrittenBytes >= Chunk.FULL) {
      flush();
    }
    return true;
  }

  public void flush() {
    entries.append(unwritten);
    unwritten = new ArrayList<>();
    unwrittenBytes = 0;
  }

  /** Replaces all that it holds. */
  public void begin(Saved state) {
    byte[] bytes = Cbor.write(Migrations.stamp(state));
    unwritten.clear();
    unwrittenBytes = 0;
    entries.clear();
    checkpoint.clear();
    for (int at = 0; at < bytes.length; at += PIECE_BYTES) {
      checkpoint.append(
          List.of(new ByteSlice(bytes, at, Math.min(PIECE_BYTES, bytes.length - at))));
    }
  }

  /** Whether it takes so much room that a new checkpoint should soon replace it. */
  public boolean isLong() {
    return bytes() > Math.max(MIN_LIMIT, checkpoint.bytes() / 4);
  }

  private long bytes() {
    return entries.bytes() + unwrittenBytes;
  }

  private byte[] joined() {
    byte[] whole = new byte[Math.toIntExact(checkpoint.bytes())];
    int at = 0;
    for (ByteSlice piece : checkpoint) {
      at = piece.copyTo(whole, at);
    }
    return whole;
  }
}
