package dev.gemel.twin.internal.intake;

import dev.gemel.twin.event.Event;
import java.util.HashMap;
import java.util.Map;

/** What a reader or the intake knows about an event, kept among its attributes. */
public final class EventMarks {
  private static final String PREFIX = "gemel:";

  /** It reports an entity's status, which may be the same as before. */
  public static final String STATUS = PREFIX + "status";

  /** It was sent with the end of its visit, whose time in microseconds is the value. */
  public static final String SENT_AT_END = PREFIX + "ended";

  /** It closes a step that was passed over. */
  public static final String SKIP = PREFIX + "skip";

  /** It came late and is applied at the watermark. The value is its own time, in microseconds. */
  static final String HAPPENED = PREFIX + "happened";

  private EventMarks() {}

  public static Event add(Event event, String mark, String value) {
    Map<String, String> all = new HashMap<>(event.attributes());
    all.put(mark, value);
    return event.with(Map.copyOf(all));
  }

  public static boolean has(Event event, String mark) {
    return event.attributes().containsKey(mark);
  }

  /** The attributes that the user gave. */
  public static Map<String, String> without(Map<String, String> attributes) {
    for (String name : attributes.keySet()) {
      if (name.startsWith(PREFIX)) {
        Map<String, String> own = new HashMap<>(attributes);
        own.keySet().removeIf(key -> key.startsWith(PREFIX));
        return Map.copyOf(own);
      }
    }
    return attributes;
  }

  /** The time that a mark holds, or else the event's. */
  static long time(Event event, String mark) {
    String text = event.attributes().get(mark);
    try {
      return text == null ? event.time() : Long.parseLong(text);
    } catch (NumberFormatException e) {
      return event.time();
    }
  }

  static Event movedTo(Event event, long time) {
    return new Event(
        time,
        event.timeIsGuessed(),
        event.type(),
        event.entity(),
        event.station(),
        event.source(),
        event.server(),
        event.sensor(),
        event.value(),
        event.id(),
        event.origin(),
        event.attributes());
  }
}
