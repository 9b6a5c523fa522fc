package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.connectors.text.Timestamp;
import dev.gemel.connectors.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Events as JSON objects. A reader belongs to one stream, whose order helps it with local times.
 */
public final class EventJson {
  /** The longest record, in characters. */
  public static final int LONGEST = 500_000;

  private static final JsonFactory JSON = new JsonFactory();

  private final WallClock clock;
  private final UnaryOperator<String> names;

  /** Reads times without an offset in this zone. */
  public EventJson(ZoneId zone) {
    this(new WallClock(zone), UnaryOperator.identity());
  }

  EventJson(WallClock clock, UnaryOperator<String> names) {
    this.clock = clock;
    this.names = names;
  }

  /** The event in a JSON object, or the events of a visit. A fault names the origin. */
  public List<Event> read(String json, Event.Origin origin) {
    try {
      return row(json, origin).events(clock, names);
    } catch (BadInputException e) {
      throw new BadInputException(origin.says(requireNonNull(e.getMessage())));
    } catch (IOException e) {
      throw new BadInputException(
          origin.says(
              BadInputException.quote(json)
                  + " is not valid JSON; send one object, like {\"time\": ..., \"type\": ...}"));
    }
  }

  /**
   * With {@code local}, the time is written without an offset, for the twin to read in its zone.
   */
  public static String write(Event event, boolean local) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("time", new Timestamp(event.time(), local).iso());
      json.writeStringField("type", event.type().label());
      writeIfGiven(json, Field.ENTITY, event.entity());
      writeIfGiven(json, Field.STATION, event.station());
      writeIfGiven(json, Field.CLASS, event.source());
      writeIfGiven(json, Field.SERVER, event.server());
      writeIfGiven(json, Field.SENSOR, event.sensor());
      writeIfGiven(json, Field.ID, event.id());
      if (!Double.isNaN(event.value())) {
        json.writeNumberField("value", event.value());
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void writeIfGiven(JsonGenerator json, Field field, String value)
      throws IOException {
    if (!value.isEmpty()) {
      json.writeStringField(field.label(), value);
    }
  }

  private static Row row(String json, Event.Origin origin) throws IOException {
    if (json.length() > LONGEST) {
      throw new BadInputException(
          "the record is over the limit of " + LONGEST + " characters; send one event at a time");
    }
    try (JsonParser parser = JSON.createParser(TextFile.trim(json))) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new BadInputException(
            BadInputException.quote(json)
                + " is not a JSON object; send one event, like {\"time\": ..., \"type\": ...}");
      }
      Row row = new Row(origin);
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        Field field = Field.named(name);
        JsonToken token = parser.nextToken();
        if (field != null && token.isStructStart()) {
          throw new BadInputException(
              "'" + field.label() + "' is an object or a list; send text or a number");
        }
        if (field != null) {
          row.put(field, token == JsonToken.VALUE_NULL ? "" : parser.getText());
        }
        parser.skipChildren();
      }
      if (parser.nextToken() != null) {
        throw new BadInputException(
            "there is more after the event; send one JSON object on each line or in each record");
      }
      return row;
    }
  }
}
