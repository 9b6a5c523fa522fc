package dev.gemel.connectors.internal.decode;

import dev.gemel.twin.event.EventType;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The words for the type of an event: Gemel's own, and the lifecycles of XES and its tools. */
final class EventWords {
  static final Map<String, EventType> OWN = new LinkedHashMap<>();

  private static final Map<String, EventType> TRANSITIONS = new HashMap<>();
  private static final Set<String> IGNORED =
      Set.of("assign", "assigned", "reassign", "suspend", "suspended", "resume", "unknown");

  static {
    Stream.of(EventType.values()).forEach(type -> OWN.put(type.label(), type));
    add(EventType.ARRIVE, "schedule scheduled enqueue queued");
    add(EventType.START, "started");
    add(EventType.END, "complete completed finish finished");
    add(
        EventType.ABANDON,
        "withdraw ate_abort pi_abort manualskip autoskip cancel cancelled canceled");
  }

  private EventWords() {}

  private static void add(EventType type, String words) {
    Stream.of(words.split(" ", -1)).forEach(word -> TRANSITIONS.put(word, type));
  }

  /**
   * Of a word in lower case. A {@code status} may also be a state of the BPAF lifecycle, in full or
   * by its last part.
   */
  static @Nullable EventType type(String word, boolean status) {
    EventType type = OWN.getOrDefault(word, TRANSITIONS.get(word));
    if (type != null || !status) {
      return type;
    } else if (word.matches("open(?:\\.notrunning.*)?|ready|assigned|reserved")) {
      return EventType.ARRIVE;
    } else if (word.matches("open\\.running.*|running|inprogress")) {
      return EventType.START;
    } else if (word.matches("closed\\.cancelled.*|aborted|terminated|obsolete")) {
      return EventType.ABANDON;
    }
    return word.matches("closed(?:\\.completed.*)?|success|failed") ? EventType.END : null;
  }

  static boolean movesNothing(String word) {
    return IGNORED.contains(word);
  }

  static boolean isSkip(String word) {
    return word.equals("autoskip") || word.equals("manualskip");
  }
}
