package dev.gemel.connectors.internal.state;

import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A queue of blocks that is kept in a key-value store, in {@link Chunk chunks}. */
public final class SegmentedLog implements Iterable<ByteSlice> {
  /** A last chunk below this is written anew with more, so that a trickle makes few records. */
  private static final int SMALL = 2048;

  /** Where chunks are put; null deletes one. */
  @FunctionalInterface
  public interface Store {
    void put(String key, byte @Nullable [] chunk);
  }

  private final String name;
  private final Store store;

  /** A chunk never changes, so the store and the blocks that were handed out can share it. */
  private final ArrayDeque<byte[]> chunks = new ArrayDeque<>();

  /** Where the first block stands in the first chunk. */
  private int head = Chunk.START;

  private long first;
  private int size;
  private long bytes;

  /** An empty one. The keys of its chunks are its name, a slash and a number. */
  public SegmentedLog(String name, Store store) {
    this.name = name;
    this.store = store;
  }

  /** The logs in a store, by name. Its records must come in the order of their keys. */
  public static Map<String, SegmentedLog> open(
      Iterator<Map.Entry<String, byte[]>> records, Store store) {
    Map<String, SegmentedLog> logs = new LinkedHashMap<>();
    records.forEachRemaining(
        record -> {
          List<ByteSlice> blocks = Chunk.blocks(record.getValue());
          int slash = record.getKey().lastIndexOf('/');
          SegmentedLog log =
              logs.computeIfAbsent(
                  record.getKey().substring(0, slash), name -> new SegmentedLog(name, store));
          if (log.chunks.isEmpty()) {
            log.first = Long.parseLong(record.getKey().substring(slash + 1), 16);
          }
          log.chunks.add(record.getValue());
          log.count(blocks);
        });
    return logs;
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return bytes;
  }

  /** Writes blocks to the store. Together they must fit into a record. */
  public void append(List<ByteSlice> blocks) {
    if (blocks.isEmpty()) {
      return;
    }
    byte[] chunk =
        chunks.isEmpty() || chunks.getLast().length >= SMALL
            ? Chunk.of(blocks)
            : Chunk.extend(chunks.removeLast(), blocks);
    store.put(key(first + chunks.size()), chunk);
    chunks.add(chunk);
    count(blocks);
  }

  /** The store may keep the block until {@link #flush}, so that many removals cost one write. */
  public ByteSlice removeFirst() {
    byte[] chunk = chunks.getFirst();
    ByteSlice block = Chunk.block(chunk, head);
    head += Chunk.size(block);
    if (head == chunk.length) {
      chunks.removeFirst();
      store.put(key(first), null);
      first = chunks.isEmpty() ? 0 : first + 1;
      head = Chunk.START;
    }
    size--;
    bytes -= block.length;
    return block;
  }

  /** Takes the blocks that have been removed out of the store. */
  public void flush() {
    if (head > Chunk.START) {
      byte[] rest = Chunk.from(chunks.removeFirst(), head);
      chunks.addFirst(rest);
      store.put(key(first), rest);
      head = Chunk.START;
    }
  }

  public void clear() {
    for (int i = 0; i < chunks.size(); i++) {
      store.put(key(first + i), null);
    }
    chunks.clear();
    head = Chunk.START;
    first = 0;
    size = 0;
    bytes = 0;
  }

  /** The log must not change meanwhile. */
  @Override
  public Iterator<ByteSlice> iterator() {
    Iterator<byte[]> ahead = chunks.iterator();
    return new Iterator<>() {
      private byte[] chunk = ahead.hasNext() ? ahead.next() : new byte[head];
      private int at = head;

      @Override
      public boolean hasNext() {
        return at < chunk.length || ahead.hasNext();
      }

      @Override
      public ByteSlice next() {
        if (at == chunk.length) {
          chunk = ahead.next();
          at = Chunk.START;
        }
        ByteSlice block = Chunk.block(chunk, at);
        at += Chunk.size(block);
        return block;
      }
    };
  }

  private void count(List<ByteSlice> blocks) {
    size += blocks.size();
    for (ByteSlice block : blocks) {
      bytes += block.length;
    }
  }

  private String key(long number) {
    return name + "/" + HexFormat.of().toHexDigits(number);
  }
}
