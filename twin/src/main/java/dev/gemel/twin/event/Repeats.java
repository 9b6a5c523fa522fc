package dev.gemel.twin.event;

import java.util.HashSet;
import java.util.Set;

/** Recognises an event that was among the last 50,000 or more, by its id or else by its content. */
final class Repeats {
  private static final int GENERATION = 50_000;

  private record Content(long time, EventType type, String subject, int station, double value) {}

  private Set<Object> young = new HashSet<>();
  private Set<Object> old = new HashSet<>();

  boolean contains(Observation observation) {
    Object key = key(observation);
    return young.contains(key) || old.contains(key);
  }

  void add(Observation observation) {
    young.add(key(observation));
    if (young.size() == GENERATION) {
      Set<Object> emptied = old;
      emptied.clear();
      old = young;
      young = emptied;
    }
  }

  private static Object key(Observation observation) {
    Event event = observation.event();
    if (!event.id().isEmpty()) {
      return event.id();
    }
    String subject =
        event.type().concernsEntity() ? event.entity() : event.server() + '\n' + event.sensor();
    return new Content(event.time(), event.type(), subject, observation.station(), event.value());
  }
}
