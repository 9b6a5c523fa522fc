package dev.gemel.connectors.internal.state;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.checkpoint.ByteReader;
import dev.gemel.twin.internal.checkpoint.ByteWriter;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import dev.gemel.twin.internal.watch.ScheduledForecast;
import java.util.function.IntFunction;

/**
 * One input of a twin, in the form in which it is relayed and journalled.
 *
 * @param site empty for a model without sites
 * @param read when it was taken from its topic, in milliseconds of the wall clock
 * @param partition with the offset, its position in that topic; -1 if it came from none
 */
public record Entry(String site, long read, int partition, long offset, Content content) {
  // Stored codes. The others are those of EventCodec.
  private static final int UNREADABLE = 8;
  private static final int SKIPPED = 9;
  private static final int FORECASTED = 10;
  private static final int RESET = 15;

  // The offsets of the fields that are read without the rest.
  private static final int TIME = 1;
  private static final int READ = 9;
  private static final int PARTITION = 17;

  /** What happened. */
  public sealed interface Content {}

  /** An event came. */
  public record Received(Event event) implements Content {}

  /** A record came that is no event. */
  public record Unreadable(String reason, String record) implements Content {}

  /** A record came that the model says to skip. */
  public record Skipped() implements Content {}

  /** The twin is to start afresh. It is relayed, and never journalled. */
  public record Reset() implements Content {}

  /** A scheduled forecast was finished. */
  public record Forecasted(ScheduledForecast forecast) implements Content {}

  /** A sensor's reading can take a twin as long as thousands of other events. */
  public boolean isReading() {
    return content instanceof Received received && received.event.type() == EventType.READING;
  }

  public Entry with(Content other) {
    return new Entry(site, read, partition, offset, other);
  }

  public ByteSlice bytes() {
    ByteWriter out;
    if (content instanceof Received received) {
      out = header(EventCodec.code(received.event), received.event.time());
      EventCodec.writeFields(received.event, out);
    } else if (content instanceof Unreadable unreadable) {
      out = header(UNREADABLE, 0).text(unreadable.reason).text(unreadable.record);
    } else if (content instanceof Forecasted forecasted) {
      out = header(FORECASTED, 0).block(Cbor.write(forecasted.forecast.save()));
    } else {
      out = header(content instanceof Reset ? RESET : SKIPPED, 0);
    }
    return new ByteSlice(out.bytes());
  }

  private ByteWriter header(int code, long time) {
    ByteWriter out = new ByteWriter().putByte(code).putLong(time).putLong(read);
    return out.varint(partition + 1L).varint(offset + 1).text(site);
  }

  /** {@code prefixes} gives what stands before an offset in messages about a partition. */
  public static Entry decode(ByteSlice bytes, IntFunction<String> prefixes) {
    ByteReader in = bytes.reader(0);
    int code = in.getByte();
    long time = in.getLong();
    long read = in.getLong();
    int partition = (int) in.varint() - 1;
    long offset = in.varint() - 1;
    String site = in.text();
    Content content =
        switch (code) {
          case UNREADABLE -> new Unreadable(in.text(), in.text());
          case SKIPPED -> new Skipped();
          case RESET -> new Reset();
          case FORECASTED -> new Forecasted(ScheduledForecast.restore(Cbor.read(in.block())));
          default ->
              new Received(
                  EventCodec.read(
                      code, time, new Event.Origin(prefixes.apply(partition), offset), in));
        };
    return new Entry(site, read, partition, offset, content);
  }

  /** Caps the time of reading, which may come from an instance whose clock is ahead. */
  public static void clampReadTime(ByteSlice entry, long now) {
    entry.setLong(READ, Math.min(now, entry.getLong(READ)));
  }

  public static boolean isEvent(ByteSlice entry) {
    int code = entry.reader(0).getByte();
    return code < UNREADABLE || (code > FORECASTED && code != RESET);
  }

  /** The time of its event. */
  public static long time(ByteSlice entry) {
    return entry.getLong(TIME);
  }

  public static long read(ByteSlice entry) {
    return entry.getLong(READ);
  }

  public static int partition(ByteSlice entry) {
    return (int) entry.reader(PARTITION).varint() - 1;
  }
}
