package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.gemel.connectors.table.JsonRows;
import dev.gemel.connectors.table.Row;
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
  private static final JsonFactory JSON = new JsonFactory();

  private final LogRow.Context context;
  private final JsonRows rows = new JsonRows();
  private Columns columns = new Columns(List.of(), LogLayout.USUAL, true);

  /** Reads times without an offset in this zone. */
  public EventJson(ZoneId zone) {
    context =
        new LogRow.Context(
            Timestamp::parse, new WallClock(zone), UnaryOperator.identity(), (note, origin) -> {});
  }

  /** The event in a JSON object, or the events of a visit. A fault names the origin. */
  public List<Event> read(String json, Event.Origin origin) {
    try {
      Row row = rows.parse(json, 0);
      columns =
          row.names().equals(columns.names)
              ? columns
              : new Columns(row.names(), LogLayout.USUAL, true);
      return columns.read(row, origin).events(context);
    } catch (BadInputException e) {
      throw new BadInputException(origin.says(requireNonNull(e.getMessage())));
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
}
