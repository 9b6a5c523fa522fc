package dev.gemel.connectors.internal.state;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.watch.Review;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntFunction;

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

  private static final int HEARD = 0;
  private static final int UNREADABLE = 1;
  private static final int SKIPPED = 2;
  private static final int REVIEWED = 3;

  // Where the fields stand that are read without the rest.
  private static final int KIND = 1;
  private static final int TIME = 2;
  private static final int READ = 10;
  private static final int PARTITION = 18;
  private static final int SITE = 30;

  /** What happened. */
  public sealed interface Content {}

  /** An event came. */
  public record Heard(Event event) implements Content {}

  /** A record came that is no event. */
  public record Unreadable(String reason, String record) implements Content {}

  /** A record came that the model says to skip. */
  public record Skipped() implements Content {}

  /** A scheduled forecast was finished. */
  public record Reviewed(Review review) implements Content {}

  public Entry with(Content other) {
    return new Entry(site, read, partition, offset, other);
  }

  public ByteBuffer bytes() {
    Packer out = new Packer();
    int kind =
        content instanceof Heard
            ? HEARD
            : content instanceof Unreadable
                ? UNREADABLE
                : content instanceof Skipped ? SKIPPED : REVIEWED;
    out.room(SITE)
        .put(Format.VERSION)
        .put((byte) kind)
        .putLong(content instanceof Heard heard ? heard.event.time() : 0)
        .putLong(read)
        .putInt(partition)
        .putLong(offset);
    out.text(site);
    if (content instanceof Heard heard) {
      Event event = heard.event;
      out.room(10)
          .put((byte) TYPES.indexOf(event.type()))
          .put((byte) (event.timeIsGuessed() ? 1 : 0))
          .putDouble(event.value());
      out.text(event.entity())
          .text(event.station())
          .text(event.source())
          .text(event.server())
          .text(event.sensor())
          .text(event.id());
    } else if (content instanceof Unreadable unreadable) {
      out.text(unreadable.reason).text(unreadable.record);
    } else if (content instanceof Reviewed reviewed) {
      out.block(Cbor.write(reviewed.review.save()));
    }
    return out.bytes();
  }

  /** {@code prefixes} gives what stands before an offset in messages about a partition. */
  public static Entry of(ByteBuffer bytes, IntFunction<String> prefixes) {
    ByteBuffer in = bytes.duplicate().position(READ);
    long read = in.getLong();
    int partition = in.getInt();
    long offset = in.getLong();
    String site = Packer.text(in);
    Content content =
        switch (in.get(KIND)) {
          case HEARD -> new Heard(event(in, new Event.Origin(prefixes.apply(partition), offset)));
          case UNREADABLE -> new Unreadable(Packer.text(in), Packer.text(in));
          case SKIPPED -> new Skipped();
          default -> new Reviewed(Review.restore(Cbor.read(Packer.block(in))));
        };
    return new Entry(site, read, partition, offset, content);
  }

  /** Takes in an entry from another instance, whose clock may be ahead of {@code now}. */
  public static void receive(ByteBuffer entry, long now) {
    entry.putLong(READ, Math.min(now, read(entry)));
  }

  public static boolean isEvent(ByteBuffer entry) {
    return entry.get(KIND) == HEARD;
  }

  /** Of its event. */
  public static long time(ByteBuffer entry) {
    return entry.getLong(TIME);
  }

  public static long read(ByteBuffer entry) {
    return entry.getLong(READ);
  }

  public static int partition(ByteBuffer entry) {
    return entry.getInt(PARTITION);
  }

  public static String site(ByteBuffer entry) {
    return Packer.text(entry.duplicate().position(SITE));
  }

  private static Event event(ByteBuffer in, Event.Origin origin) {
    EventType type = TYPES.get(in.get());
    boolean guessed = in.get() == 1;
    double value = in.getDouble();
    return new Event(
        time(in),
        guessed,
        type,
        Packer.text(in),
        Packer.text(in),
        Packer.text(in),
        Packer.text(in),
        Packer.text(in),
        value,
        Packer.text(in),
        origin);
  }
}
