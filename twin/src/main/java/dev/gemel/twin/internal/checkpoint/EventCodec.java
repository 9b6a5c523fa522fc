package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The one stored form of an event, in checkpoints, journals, the relay topic and sort files: a
 * code, the time, its origin in the container's own terms, a bit mask, and the fields that the mask
 * names. Codes and bits never change. A new field takes the next bit and goes last, so events
 * stored without it need no migration.
 */
public final class EventCodec {
  /** Added to the code if the time is a guess. */
  private static final int GUESSED = 16;

  private static final int VALUE = 1;
  private static final int ENTITY = 2;
  private static final int STATION = 4;
  private static final int CLASS = 8;
  private static final int SERVER = 16;
  private static final int SENSOR = 32;
  private static final int ID = 64;
  private static final int ATTRIBUTES = 128;

  private static final Map<Integer, EventType> TYPES =
      Stream.of(EventType.values()).collect(Collectors.toMap(EventCodec::code, type -> type));

  private EventCodec() {}

  /** Codes 8 to 10 and 15 are taken by the journal's other entries. */
  private static int code(EventType type) {
    return switch (type) {
      case ARRIVE -> 0;
      case START -> 1;
      case END -> 2;
      case ABANDON -> 3;
      case FAIL -> 4;
      case REPAIR -> 5;
      case CAPACITY -> 6;
      case READING -> 7;
      case ORDER -> 11;
      case STATE -> 12;
    };
  }

  public static int code(Event event) {
    return code(event.type()) | (event.timeIsGuessed() ? GUESSED : 0);
  }

  /** Writes the mask and the fields. */
  public static void writeFields(Event event, ByteWriter out) {
    String[] texts = {
      event.entity(), event.station(), event.source(), event.server(), event.sensor(), event.id()
    };
    int mask =
        (Double.isNaN(event.value()) ? 0 : VALUE) | (event.attributes().isEmpty() ? 0 : ATTRIBUTES);
    for (int i = 0; i < texts.length; i++) {
      mask |= texts[i].isEmpty() ? 0 : ENTITY << i;
    }
    out.varint(mask);
    if ((mask & VALUE) != 0) {
      out.putLong(Double.doubleToRawLongBits(event.value()));
    }
    for (String text : texts) {
      if (!text.isEmpty()) {
        out.text(text);
      }
    }
    if ((mask & ATTRIBUTES) != 0) {
      out.varint(event.attributes().size());
      new TreeMap<>(event.attributes()).forEach((name, value) -> out.text(name).text(value));
    }
  }

  /** Reads the mask and the fields. */
  public static Event read(int code, long time, Event.Origin origin, ByteReader in) {
    EventType type = TYPES.get(code & ~GUESSED);
    if (type == null) {
      throw new DamagedStateException("no event has the code " + code);
    }
    long mask = in.varint();
    double value = (mask & VALUE) == 0 ? Double.NaN : Double.longBitsToDouble(in.getLong());
    return new Event(
        time,
        (code & GUESSED) != 0,
        type,
        (mask & ENTITY) == 0 ? "" : in.text(),
        (mask & STATION) == 0 ? "" : in.text(),
        (mask & CLASS) == 0 ? "" : in.text(),
        (mask & SERVER) == 0 ? "" : in.text(),
        (mask & SENSOR) == 0 ? "" : in.text(),
        value,
        (mask & ID) == 0 ? "" : in.text(),
        origin,
        (mask & ATTRIBUTES) == 0 ? Map.of() : attributes(in));
  }

  private static Map<String, String> attributes(ByteReader in) {
    Map<String, String> attributes = new HashMap<>();
    for (long left = in.varint(); left > 0; left--) {
      attributes.put(in.text(), in.text());
    }
    return Map.copyOf(attributes);
  }

  /** Events back to back, as a checkpoint holds them. */
  public static byte[] encode(Stream<Event> events) {
    ByteWriter out = new ByteWriter();
    events.forEachOrdered(
        event -> {
          out.putByte(code(event)).putLong(event.time());
          writeFields(event, out.text(event.origin().prefix()).putLong(event.origin().number()));
        });
    return out.bytes();
  }

  public static List<Event> decode(byte[] bytes) {
    List<Event> events = new ArrayList<>();
    for (ByteReader in = new ByteReader(bytes); in.hasMore(); ) {
      events.add(read(in.getByte(), in.getLong(), new Event.Origin(in.text(), in.getLong()), in));
    }
    return events;
  }
}
