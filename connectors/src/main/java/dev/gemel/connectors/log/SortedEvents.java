package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Any number of events, to be read in order of time as often as needed. Beyond what fits in memory,
 * sorted runs go to a temporary file that is gone when the program is, and are merged on reading.
 */
final class SortedEvents implements Iterable<Event> {
  private static final Comparator<Event> BY_TIME = Comparator.comparingLong(Event::time);
  private static final int EVENTS_PER_BLOCK = 500;

  /** Encoded events in the file. */
  private record Block(long offset, int bytes) {}

  private record Head(Event event, int run, Iterator<Event> rest) {}

  private final int inMemory;
  private final List<Event> held = new ArrayList<>();
  private final List<List<Block>> runs = new ArrayList<>();
  private @Nullable FileChannel file;
  private long size;

  SortedEvents(int inMemory) {
    this.inMemory = inMemory;
  }

  void add(Event event) {
    held.add(event);
    size++;
    if (held.size() == inMemory) {
      try {
        spill();
      } catch (IOException e) {
        throw new IllegalStateException(
            "a log this long is sorted in the folder for temporary files, which failed; make room"
                + " there, or name another with -Djava.io.tmpdir",
            e);
      }
    }
  }

  long size() {
    return size;
  }

  private void spill() throws IOException {
    if (file == null) {
      file =
          FileChannel.open(
              Files.createTempFile("gemel", ".events"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    held.sort(BY_TIME);
    List<Block> run = new ArrayList<>();
    for (int from = 0; from < held.size(); from += EVENTS_PER_BLOCK) {
      byte[] bytes =
          EventCodec.encode(held.subList(from, held.size()).stream().limit(EVENTS_PER_BLOCK));
      run.add(new Block(file.position(), bytes.length));
      Channels.newOutputStream(file).write(bytes);
    }
    runs.add(run);
    held.clear();
  }

  private Iterator<Event> read(List<Block> run) {
    return run.stream().flatMap(block -> read(block).stream()).iterator();
  }

  private List<Event> read(Block block) {
    ByteBuffer bytes = ByteBuffer.allocate(block.bytes);
    try {
      while (bytes.hasRemaining()) {
        if (requireNonNull(file).read(bytes, block.offset + bytes.position()) < 0) {
          throw new EOFException("its temporary file is cut short");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read back the sorted log: " + e.getMessage(), e);
    }
    return EventCodec.decode(bytes.array());
  }

  /** Events of equal time keep the order in which they were added. */
  @Override
  public Iterator<Event> iterator() {
    held.sort(BY_TIME);
    PriorityQueue<Head> heads =
        new PriorityQueue<>(Comparator.comparing(Head::event, BY_TIME).thenComparingInt(Head::run));
    Stream.concat(runs.stream().map(this::read), Stream.of(held.iterator()))
        .filter(Iterator::hasNext)
        .forEach(run -> heads.add(new Head(run.next(), heads.size(), run)));
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return !heads.isEmpty();
      }

      @Override
      public Event next() {
        Head head = heads.remove();
        if (head.rest.hasNext()) {
          heads.add(new Head(head.rest.next(), head.run, head.rest));
        }
        return head.event;
      }
    };
  }
}
