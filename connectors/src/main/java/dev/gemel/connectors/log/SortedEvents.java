package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Any number of events, to be read in order of time as often as needed. Beyond what fits in memory,
 * sorted runs go to a temporary file that is gone when the program is, and are merged on reading.
 */
final class SortedEvents implements Iterable<Event> {
  private static final Comparator<Event> BY_TIME = Comparator.comparingLong(Event::time);
  private static final List<EventType> TYPES = List.of(EventType.values());

  private record Run(long offset, int size) {}

  private record Head(Event event, int run, Iterator<Event> rest) {}

  private final int inMemory;
  private final List<Event> held = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();

  /** The texts that repeat, which are stored by number. */
  private final Map<String, Integer> numbers = new HashMap<>();

  private final List<String> texts = new ArrayList<>();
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
    runs.add(new Run(file.position(), held.size()));
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16));
    for (Event event : held) {
      out.writeLong(event.time());
      out.writeBoolean(event.timeIsGuessed());
      out.writeByte(TYPES.indexOf(event.type()));
      out.writeUTF(event.entity());
      for (String text : List.of(event.station(), event.source(), event.server(), event.sensor())) {
        out.writeInt(number(text));
      }
      out.writeDouble(event.value());
      out.writeUTF(event.id());
      out.writeInt(number(event.origin().prefix()));
      out.writeLong(event.origin().number());
    }
    out.flush();
    held.clear();
  }

  private int number(String text) {
    return numbers.computeIfAbsent(
        text,
        added -> {
          texts.add(added);
          return texts.size() - 1;
        });
  }

  private Iterator<Event> read(Run run) {
    DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(
                new InputStream() {
                  private long position = run.offset;

                  @Override
                  public int read() {
                    throw new UnsupportedOperationException("it is read in blocks");
                  }

                  @Override
                  public int read(byte[] block, int from, int length) throws IOException {
                    int count =
                        requireNonNull(file).read(ByteBuffer.wrap(block, from, length), position);
                    position += Math.max(0, count);
                    return count;
                  }
                },
                1 << 16));
    return Stream.generate(
            () -> {
              try {
                return new Event(
                    in.readLong(),
                    in.readBoolean(),
                    TYPES.get(in.readByte()),
                    in.readUTF(),
                    texts.get(in.readInt()),
                    texts.get(in.readInt()),
                    texts.get(in.readInt()),
                    texts.get(in.readInt()),
                    in.readDouble(),
                    in.readUTF(),
                    new Event.Origin(texts.get(in.readInt()), in.readLong()));
              } catch (IOException e) {
                throw new UncheckedIOException(
                    "cannot read back the sorted log: " + e.getMessage(), e);
              }
            })
        .limit(run.size)
        .iterator();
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
