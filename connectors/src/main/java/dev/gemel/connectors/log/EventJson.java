package dev.gemel.connectors.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.decode.Field;
import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes events as JSON, and reads one stream of records that each hold one event or visit. */
@Internal
public final class EventJson {

  private final RecordReader reader;

  /**
   * What a record holds.
   *
   * @param site empty if it names none
   * @param events one, or those of a visit; none if the layout skips the record
   */
  public record Content(String site, List<Event> events) {}

  /** Reads times without an offset in this zone. A nested field is named like {@code a.b}. */
  public EventJson(ZoneId zone, LogLayout layout, @Nullable String siteField) {
    reader = new RecordReader(layout.rules(siteField), zone);
  }

  /** The site that a record names, even if the rest of it is no event; otherwise empty. */
  public String site(String json) {
    return reader
        .read(new RawRecord(json.getBytes(UTF_8)), new Event.Origin("", 0), 0)
        .get(0)
        .site();
  }

  /** {@code sent} is the record's timestamp, in microseconds. A fault names the origin. */
  public Content read(String json, Event.Origin origin, long sent) {
    return read(json.getBytes(UTF_8), origin, sent);
  }

  /** The same for a text in any of the usual encodings. */
  public Content read(byte[] json, Event.Origin origin, long sent) {
    RecordReader.RowResult row = reader.read(new RawRecord(json), origin, sent).get(0);
    if (row.fault() != null) {
      throw new BadInputException(row.fault());
    }
    return new Content(row.site(), row.events());
  }

  /** Empty if the bytes are compressed. */
  public static Optional<String> text(byte[] json) {
    try {
      return Optional.of(TextFile.decode(json));
    } catch (BadInputException compressed) {
      return Optional.empty();
    }
  }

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
    putIfGiven(json, Field.SENSOR, event.sensor());
    putIfGiven(json, Field.ID, event.id());
    if (!Double.isNaN(event.value())) {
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
