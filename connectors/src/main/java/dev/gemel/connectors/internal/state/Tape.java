package dev.gemel.connectors.internal.state;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A queue of entries that is kept in a key-value store. They are packed into small chunks, so that
 * the store's cache writes many of them to Kafka as one record.
 */
public final class Tape implements Iterable<ByteBuffer> {
  private static final int CHUNK = 2048;
  private static final byte[] EMPTY = {Format.VERSION};

  /** Where chunks are put; null deletes one. */
  @FunctionalInterface
  public interface Store {
    void put(String key, byte @Nullable [] chunk);
  }

  private final String name;
  private final Store store;

  /** A chunk never changes, so the store and copies of the tape can share it. */
  private final ArrayDeque<byte[]> chunks = new ArrayDeque<>();

  private long first;
  private int size;
  private long bytes;

  /** An empty one. The keys of its chunks are its name, a slash and a number. */
  public Tape(String name, Store store) {
    this.name = name;
    this.store = store;
  }

  /** The tapes in a store, by name. Its records must come in the order of their keys. */
  public static Map<String, Tape> open(Iterator<Map.Entry<String, byte[]>> records, Store store) {
    Map<String, Tape> tapes = new LinkedHashMap<>();
    records.forEachRemaining(
        record -> {
          Format.check(record.getValue());
          int slash = record.getKey().lastIndexOf('/');
          Tape tape =
              tapes.computeIfAbsent(
                  record.getKey().substring(0, slash), name -> new Tape(name, store));
          if (tape.chunks.isEmpty()) {
            tape.first = Long.parseLong(record.getKey().substring(slash + 1), 16);
          }
          tape.chunks.add(record.getValue());
        });
    for (Tape tape : tapes.values()) {
      for (ByteBuffer entry : tape) {
        tape.size++;
        tape.bytes += entry.remaining();
      }
    }
    return tapes;
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return bytes;
  }

  public void append(byte[] entry) {
    byte[] last =
        chunks.isEmpty() || chunks.getLast().length + entry.length > CHUNK
            ? EMPTY
            : chunks.removeLast();
    byte[] chunk =
        ByteBuffer.allocate(last.length + Integer.BYTES + entry.length)
            .put(last)
            .putInt(entry.length)
            .put(entry)
            .array();
    store.put(key(first + chunks.size()), chunk);
    chunks.add(chunk);
    size++;
    bytes += entry.length;
  }

  public byte[] removeFirst() {
    byte[] chunk = chunks.removeFirst();
    int end = 1 + Integer.BYTES + ByteBuffer.wrap(chunk).getInt(1);
    if (end == chunk.length) {
      store.put(key(first), null);
      first = chunks.isEmpty() ? 0 : first + 1;
    } else {
      byte[] rest = Arrays.copyOfRange(chunk, end - 1, chunk.length);
      rest[0] = Format.VERSION;
      chunks.addFirst(rest);
      store.put(key(first), rest);
    }
    size--;
    bytes -= end - 1 - Integer.BYTES;
    return Arrays.copyOfRange(chunk, 1 + Integer.BYTES, end);
  }

  public void clear() {
    for (int i = 0; i < chunks.size(); i++) {
      store.put(key(first + i), null);
    }
    chunks.clear();
    first = 0;
    size = 0;
    bytes = 0;
  }

  /** The entries, each from its position 0. The tape must not change meanwhile. */
  @Override
  public Iterator<ByteBuffer> iterator() {
    Iterator<byte[]> ahead = chunks.iterator();
    return new Iterator<>() {
      private ByteBuffer chunk = ByteBuffer.allocate(0);

      @Override
      public boolean hasNext() {
        return chunk.hasRemaining() || ahead.hasNext();
      }

      @Override
      public ByteBuffer next() {
        chunk = chunk.hasRemaining() ? chunk : ByteBuffer.wrap(ahead.next()).position(1);
        int length = chunk.getInt();
        ByteBuffer entry = chunk.slice(chunk.position(), length);
        chunk.position(chunk.position() + length);
        return entry;
      }
    };
  }

  private String key(long number) {
    return name + "/" + HexFormat.of().toHexDigits(number);
  }
}
