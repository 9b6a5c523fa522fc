package dev.gemel.connectors.internal.state;

import dev.gemel.des.internal.state.Saved;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * A twin's stored state: a checkpoint, and the entries since. A checkpoint is far too large to
 * write at every commit, while an entry is small and can be applied again with the same result.
 */
public final class Journal {
  /** Well under the size of record that a broker takes as it comes. */
  private static final int PIECE = 256 << 10;

  private static final int SHORTEST = 64 << 10;

  private final Tape checkpoint;
  private final Tape entries;

  /** {@code tapes} gives the tape of a name, which is empty if the store has none. */
  public Journal(String site, Function<String, Tape> tapes) {
    checkpoint = tapes.apply("twin/" + site + "/checkpoint");
    entries = tapes.apply("twin/" + site + "/journal");
  }

  /** The site whose checkpoint a tape of this name is, if it is one. */
  public static Optional<String> site(String tape) {
    return Optional.of(tape.split("/", -1))
        .filter(parts -> parts.length == 3 && parts[2].equals("checkpoint"))
        .map(parts -> parts[1]);
  }

  public Optional<Saved> checkpoint() {
    return checkpoint.size() == 0 ? Optional.empty() : Optional.of(Cbor.read(joined()));
  }

  public Iterable<ByteBuffer> entries() {
    return entries;
  }

  /** Returns false, and adds nothing, if a new checkpoint is due instead. */
  public boolean add(byte[] entry) {
    if (checkpoint.size() == 0
        || entry.length > PIECE
        || entries.bytes() > Math.max(SHORTEST, checkpoint.bytes() / 4)) {
      return false;
    }
    entries.append(entry);
    return true;
  }

  /** Replaces all that it holds. */
  public void begin(Saved state) {
    byte[] bytes = Cbor.write(state);
    entries.clear();
    checkpoint.clear();
    for (int at = 0; at < bytes.length; at += PIECE) {
      checkpoint.append(Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + PIECE)));
    }
  }

  private byte[] joined() {
    ByteBuffer whole = ByteBuffer.allocate(Math.toIntExact(checkpoint.bytes()));
    checkpoint.forEach(whole::put);
    return whole.array();
  }
}
