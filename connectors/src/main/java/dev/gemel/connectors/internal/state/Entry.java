package dev.gemel.connectors.internal.state;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.watch.ScheduledForecast;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * One thing that happens to a twin. It travels and is stored in this form.
 *
 * @param site empty for a model without sites
 * @param read when it was taken from its topic, in milliseconds of the wall clock
 * @param partition with the offset, where in that topic; -1 if it came from none
 */
public record Entry(String site, long read, int partition, long offset, Content content) {
  /** By their numbers in the format. */
  private static final List<EventType> TYPES =
      List.of(
          EventType.ARRIVE,
          EventType.START,
          EventType.END,
          EventType.ABANDON,
          EventType.FAIL,
          EventType.REPAIR,
          EventType.CAPACITY,
          EventType.READING);

  private static final int UNREADABLE = TYPES.size();
  private static final int SKIPPED = UNREADABLE + 1;
  private static final int REVIEWED = SKIPPED + 1;

  /** Added to an event's kind if its time is a guess. */
  private static final int GUESSED = 16;

  // Where the fields stand that are read without the rest.
  private static final int TIME = 1;
  private static final int READ = 9;
  private static final int PARTITION = 17;

  // The bits that say which of an event's fields are there.
  private static final int VALUE = 1;
  private static final int ENTITY = 2;
  private static final int STATION = 4;
  private static final int CLASS = 8;
  private static final int SERVER = 16;
  private static final int SENSOR = 32;
  private static final int ID = 64;

  /** What happened. */
  public sealed interface Content {}

  /** An event came. */
  public record Received(Event event) implements Content {}

  /** A record came that is no event. */
  public record Unreadable(String reason, String record) implements Content {}

  /** A record came that the model says to skip. */
  public record Skipped() implements Content {}

  /** A scheduled forecast was finished. */
  public record Forecasted(ScheduledForecast review) implements Content {}

  /** A sensor's reading can take a twin as long as thousands of other events. */
  public boolean isReading() {
    return content instanceof Received heard && heard.event.type() == EventType.READING;
  }

  public Entry with(Content other) {
    return new Entry(site, read, partition, offset, other);
  }

  public ByteSlice bytes() {
    Packer out = new Packer();
    pack(out);
    return new ByteSlice(out.bytes());
  }

  void pack(Packer out) {
    if (content instanceof Received heard) {
      Event event = heard.event;
      begin(TYPES.indexOf(event.type()) + (event.timeIsGuessed() ? GUESSED : 0), event.time(), out);
      int place = out.size();
      int given = Double.isNaN(event.value()) ? 0 : VALUE;
      out.putByte(0);
      if (given == VALUE) {
        out.putLong(Double.doubleToRawLongBits(event.value()));
      }
      given |=
          pack(ENTITY, event.entity(), out)
              | pack(STATION, event.station(), out)
              | pack(CLASS, event.source(), out)
              | pack(SERVER, event.server(), out)
              | pack(SENSOR, event.sensor(), out)
              | pack(ID, event.id(), out);
      out.setByte(place, given);
    } else if (content instanceof Unreadable unreadable) {
      begin(UNREADABLE, 0, out);
      out.text(unreadable.reason).text(unreadable.record);
    } else if (content instanceof Forecasted reviewed) {
      begin(REVIEWED, 0, out);
      out.block(Cbor.write(reviewed.review.save()));
    } else {
      begin(SKIPPED, 0, out);
    }
  }

  /** Packs a text unless it is empty, and then returns its bit. */
  private static int pack(int bit, String text, Packer out) {
    if (text.isEmpty()) {
      return 0;
    }
    out.text(text);
    return bit;
  }

  private void begin(int kind, long time, Packer out) {
    out.putByte(kind)
        .putLong(time)
        .putLong(read)
        .varint(partition + 1L)
        .varint(offset + 1)
        .text(site);
  }

  /** Turns bytes back into entries. It is for one thread. */
  public static final class Reader {
    private final IntFunction<String> prefixes;
    private final NameCache names = new NameCache();
    private String[] known = {};

    /** {@code prefixes} gives what stands before an offset in messages about a partition. */
    public Reader(IntFunction<String> prefixes) {
      this.prefixes = prefixes;
    }

    public Entry read(ByteSlice bytes) {
      Unpacker in = new Unpacker(bytes, 0);
      int kind = in.getByte();
      long time = in.getLong();
      long read = in.getLong();
      int partition = (int) in.varint() - 1;
      long offset = in.varint() - 1;
      String site = in.name(names);
      Content content;
      if (kind == UNREADABLE) {
        content = new Unreadable(in.text(), in.text());
      } else if (kind == SKIPPED) {
        content = new Skipped();
      } else if (kind == REVIEWED) {
        content = new Forecasted(ScheduledForecast.restore(Cbor.read(in.block())));
      } else {
        content = new Received(event(in, kind, time, new Event.Origin(prefix(partition), offset)));
      }
      return new Entry(site, read, partition, offset, content);
    }

    private Event event(Unpacker in, int kind, long time, Event.Origin origin) {
      int given = in.getByte();
      double value = (given & VALUE) == 0 ? Double.NaN : Double.longBitsToDouble(in.getLong());
      return new Event(
          time,
          kind >= GUESSED,
          TYPES.get(kind % GUESSED),
          (given & ENTITY) == 0 ? "" : in.text(),
          (given & STATION) == 0 ? "" : in.name(names),
          (given & CLASS) == 0 ? "" : in.name(names),
          (given & SERVER) == 0 ? "" : in.text(),
          (given & SENSOR) == 0 ? "" : in.text(),
          value,
          (given & ID) == 0 ? "" : in.text(),
          origin);
    }

    private String prefix(int partition) {
      if (partition >= known.length) {
        known = IntStream.rangeClosed(0, partition).mapToObj(prefixes).toArray(String[]::new);
      }
      return known[partition];
    }
  }

  /** Takes in an entry from another instance, whose clock may be ahead of {@code now}. */
  public static void receive(ByteSlice entry, long now) {
    if (read(entry) > now) {
      entry.setLong(READ, now);
    }
  }

  public static boolean isEvent(ByteSlice entry) {
    return entry.getByte(0) % GUESSED < UNREADABLE;
  }

  /** Of its event. */
  public static long time(ByteSlice entry) {
    return entry.getLong(TIME);
  }

  public static long read(ByteSlice entry) {
    return entry.getLong(READ);
  }

  public static int partition(ByteSlice entry) {
    return (int) new Unpacker(entry, PARTITION).varint() - 1;
  }

  public static String site(ByteSlice entry) {
    Unpacker in = new Unpacker(entry, PARTITION);
    in.varint();
    in.varint();
    return in.text();
  }

  /** Puts the times of a tape's first entries into an array, and returns how many there are. */
  public static int times(SegmentedLog tape, long[] into) {
    return tape.peek(TIME, into);
  }

  /** Of a tape's first entry. */
  public static long read(SegmentedLog tape) {
    return tape.peek(READ);
  }
}
