package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Events as JSON objects. A reader belongs to one stream, whose order helps it with local times.
 */
@Internal
public final class EventJson {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int MAX_SHAPES = 16;

  private final LogRow.Context context;
  private final LogLayout layout;
  private final @Nullable String siteField;
  private final JsonRows rows;

  /** The types of events tend to have different fields, and to take turns. */
  private final Map<List<String>, Columns> known = new HashMap<>();

  private Columns columns;

  /**
   * What a record holds.
   *
   * @param site empty if it names none
   * @param events one, or those of a visit; none if the layout skips the record
   */
  public record Content(String site, List<Event> events) {}

  /**
   * Reads times without an offset in this zone. A field within an object is named like {@code a.b}.
   */
  public EventJson(ZoneId zone, LogLayout layout, @Nullable String siteField) {
    this.layout = layout;
    this.siteField = siteField;
    rows =
        new JsonRows(
            Stream.concat(
                    layout.columns().values().stream().flatMap(List::stream),
                    Stream.ofNullable(siteField))
                .anyMatch(name -> name.contains(".")));
    columns = new Columns(List.of(), layout, true);
    context =
        new LogRow.Context(
            new Times(layout.dates())::parse,
            new WallClock(zone),
            UnaryOperator.identity(),
            (note, origin) -> {});
  }

  /** The site that a record names, even if the rest of it is no event; otherwise empty. */
  public String site(String json) {
    Row row = rows.parse(json, 0);
    shape(row);
    return site(row);
  }

  /** {@code sent} is when, in microseconds. A fault names the origin. */
  public Content read(String json, Event.Origin origin, long sent) {
    return read(rows.parse(json, 0), origin, sent);
  }

  /** The same for a text in any of the usual encodings. */
  public Content read(byte[] json, Event.Origin origin, long sent) {

    return read(
        text(json)
            .orElseThrow(
                () ->
                    new BadInputException(
                        origin.says(
                            "the value is packed; send plain JSON, and leave compression to the"
                                + " producer's compression.type"))),
        origin,
        sent);
  }

  /** Empty if the bytes are packed. */
  public static Optional<String> text(byte[] json) {
    try {
      return Optional.of(TextFile.decode(json));
    } catch (BadInputException packed) {
      return Optional.empty();
    }
  }

  private Content read(Row row, Event.Origin origin, long sent) {
    try {
      shape(row);
      context.clock().sentAt(sent);
      return new Content(
          site(row),
          row.fault() == null && columns.skips(row)
              ? List.of()
              : columns.read(row, origin).events(context));
    } catch (BadInputException e) {
      throw new BadInputException(origin.says(requireNonNull(e.getMessage())));
    }
  }

  /** Takes up the columns of a row. */
  private void shape(Row row) {
    if (!row.names().equals(columns.names)) {
      columns = columns(row.names());
    }
  }

  private Columns columns(List<String> names) {
    if (known.size() == MAX_SHAPES) {
      known.clear();
    }
    return known.computeIfAbsent(names, key -> new Columns(key, layout, true));
  }

  private String site(Row row) {
    return siteField == null ? "" : columns.site(row, siteField).orElse("");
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
