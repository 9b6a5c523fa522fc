package dev.gemel.connectors.log;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.decode.Field;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.EventMarks;
import dev.gemel.twin.internal.intake.Observation;
import java.util.TreeMap;

/** Writes events as JSON. */
@Internal
public final class EventJson {
  private EventJson() {}

  /**
   * With {@code local}, the time is written without an offset, for the twin to read in its zone.
   */
  public static String write(Event event, boolean local) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("time", new Timestamp(event.time(), local).iso());
    json.put("type", event.type().label());
    putIfGiven(json, Field.ENTITY, event.entity());
    putIfGiven(json, Field.STATION, event.station());
    putIfGiven(json, Field.CLASS, event.source());
    putIfGiven(json, Field.SERVER, event.server());
    putIfGiven(json, event.type() == EventType.STATE ? Field.STATE : Field.SENSOR, event.sensor());
    putIfGiven(json, Field.ID, event.id());
    new TreeMap<>(EventMarks.without(event.attributes()))
        .forEach((name, value) -> json.putIfAbsent(name, json.textNode(value)));
    if (event.type() == EventType.ORDER) {
      json.put(Field.ARRIVED.label(), new Timestamp(Event.micros(event.value()), local).iso());
      if (!Double.isNaN(Observation.due(event))) {
        json.put(Event.DUE, new Timestamp(Event.micros(Observation.due(event)), local).iso());
      }
    } else if (!Double.isNaN(event.value())) {
      json.put("value", event.value());
    }
    return json.toString();
  }

  private static void putIfGiven(ObjectNode json, Field field, String value) {
    if (!value.isEmpty()) {
      json.put(field.label(), value);
    }
  }
}
