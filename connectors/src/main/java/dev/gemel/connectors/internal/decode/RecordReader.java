package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of one partition as events. It expects them in order, since an earlier record
 * tells which pass of a repeated hour a local time belongs to.
 */
public final class RecordReader {
  /**
   * What one row of a record gave.
   *
   * @param site empty if the row names none
   * @param events one, or those of a visit; none if the row is skipped or rejected
   * @param fault why it is rejected, with the record's position
   */
  public record RowResult(String site, List<Event> events, @Nullable String fault) {}

  private final RecordDecoder decoder;
  private final RecordDecoder json;
  private final WallClock clock;
  private final EventMapper mapper;

  /** Times without an offset are in this zone. */
  public RecordReader(MappingRules rules, ZoneId zone) {
    this(RecordFormats.decoder(rules), rules, zone);
  }

  RecordReader(RecordDecoder decoder, MappingRules rules, ZoneId zone) {
    this.decoder = decoder;
    json = new JsonDecoder(rules);
    clock = new WallClock(zone);
    mapper = EventMapper.forStream(rules, clock);
  }

  /**
   * One result for each row, and one for a record that has none. No record makes it throw, so none
   * can stop a stream.
   *
   * @param record null for a tombstone
   * @param sent the record's timestamp, in microseconds
   */
  public List<RowResult> read(@Nullable RawRecord record, Event.Origin origin, long sent) {
    if (record == null) {
      return rejected(
          origin.says("the record has no value; a tombstone cannot take an event back"));
    }
    clock.sentAt(sent);
    List<RowResult> results = read(decoder, record, origin);
    if (decoder instanceof JsonDecoder || !allRejected(results)) {
      return results;
    }
    // HTTP posts and replays write JSON to a topic, whatever format its other producers use.
    List<RowResult> asJson = read(json, record, origin);
    return allRejected(asJson) ? results : asJson;
  }

  private List<RowResult> read(RecordDecoder format, RawRecord record, Event.Origin origin) {
    List<Row> rows;
    try {
      rows = format.decode(record);
    } catch (RuntimeException e) {
      return rejected(reason(origin, e));
    }
    return rows.isEmpty()
        ? List.of(new RowResult("", List.of(), null))
        : rows.stream().map(row -> map(row, origin)).toList();
  }

  private RowResult map(Row row, Event.Origin origin) {
    ColumnIndex columns = mapper.columns(row.names());
    String site = columns.site(row).orElse("");
    try {
      return new RowResult(
          site, columns.skips(row) ? List.of() : mapper.events(columns.read(row, origin)), null);
    } catch (RuntimeException e) {
      return new RowResult(site, List.of(), reason(origin, e));
    }
  }

  private static String reason(Event.Origin origin, RuntimeException cause) {
    return origin.says(
        cause instanceof BadInputException
            ? requireNonNull(cause.getMessage())
            : "Gemel failed on this record (" + cause + "); please report it");
  }

  private static List<RowResult> rejected(String reason) {
    return List.of(new RowResult("", List.of(), reason));
  }

  private static boolean allRejected(List<RowResult> results) {
    return results.stream().allMatch(result -> result.fault() != null);
  }
}
