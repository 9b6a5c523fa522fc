package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of one partition as events. It expects them in order, since an earlier record
 * tells which pass of a repeated hour a local time belongs to.
 */
public final class RecordReader {
  private static final Pattern OF_TRANSPORT = Pattern.compile("header\\.(.+)|topic\\.([1-9]\\d?)");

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

  /** The columns that the rules name, and that are headers or levels of an MQTT topic. */
  private final List<MatchResult> transported;

  /** Times without an offset are in this zone. */
  public RecordReader(MappingRules rules, ZoneId zone) {
    this(rules, zone, DecodingContext.inMemory(null));
  }

  public RecordReader(MappingRules rules, ZoneId zone, DecodingContext context) {
    this(RecordFormats.decoder(rules.format(), rules, false, context), rules, zone);
  }

  RecordReader(RecordDecoder decoder, MappingRules rules, ZoneId zone) {
    this.decoder = decoder;
    json =
        RecordFormats.decoder(RecordFormats.DEFAULT, rules, false, DecodingContext.inMemory(null));
    clock = new WallClock(zone);
    mapper = EventMapper.forStream(rules, clock);
    transported =
        rules
            .namedColumns()
            .distinct()
            .map(OF_TRANSPORT::matcher)
            .filter(Matcher::matches)
            .map(Matcher::toMatchResult)
            .toList();
  }

  /**
   * The rows of some records, with all their inner fields and each record's number as their line.
   */
  public static List<Row> rows(
      MappingRules rules, DecodingContext context, List<RawRecord> records) {
    RecordReader reader =
        new RecordReader(
            RecordFormats.decoder(rules.format(), rules, true, context), rules, ZoneOffset.UTC);
    List<Row> all = new ArrayList<>();
    for (int i = 0; i < records.size(); i++) {
      for (Row row : reader.rows(records.get(i))) {
        all.add(new Row(i + 1, row.names(), row.cells(), row.fault()));
      }
    }
    return all;
  }

  /**
   * One result for each row, and one for a record that has none. No record makes it throw, so none
   * can stop a stream.
   *
   * @param record null for a tombstone
   * @param sent the record's timestamp, in microseconds
   * @throws CancellationException if it was stopped while it waited for a schema
   */
  public List<RowResult> read(@Nullable RawRecord record, Event.Origin origin, long sent) {
    clock.sentAt(sent);
    List<Row> rows =
        record != null
            ? rows(record)
            : decoder.expectsTombstones()
                ? List.of()
                : List.of(
                    Row.faulty(
                        0, "the record has no value; a tombstone cannot take an event back"));
    return (rows.isEmpty() ? List.of(Row.IGNORED) : rows)
        .stream().map(row -> map(row, origin)).toList();
  }

  private List<Row> rows(RawRecord record) {
    List<Row> rows = decode(decoder, record);
    if (!(decoder instanceof JsonDecoder) && isRejected(rows)) {
      // HTTP posts and replays write JSON to a topic, whatever format its other producers use.
      List<Row> asJson = decode(json, record);
      rows = isRejected(asJson) ? rows : asJson;
    }
    return transported.isEmpty()
        ? rows
        : rows.stream().map(row -> withTransport(row, record)).toList();
  }

  private static List<Row> decode(RecordDecoder format, RawRecord record) {
    try {
      return format.decode(record);
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      return List.of(Row.faulty(0, reason(e)));
    }
  }

  private Row withTransport(Row row, RawRecord record) {
    if (row.fault() != null || row.isIgnored()) {
      return row;
    }
    List<String> names = new ArrayList<>(row.names());
    List<String> cells = new ArrayList<>(row.cells());
    for (MatchResult column : transported) {
      Optional<String> value =
          column.group(1) != null
              ? record.text(column.group(1))
              : record
                  .text(RawRecord.MQTT_TOPIC)
                  .flatMap(
                      topic ->
                          Stream.of(topic.split("/", -1))
                              .skip(Integer.parseInt(column.group(2)) - 1L)
                              .findFirst());
      if (value.isPresent()) {
        names.add(column.group());
        cells.add(value.get());
      }
    }
    return new Row(row.line(), names, cells, null);
  }

  private RowResult map(Row row, Event.Origin origin) {
    ColumnIndex columns = mapper.columns(row.names());
    String site = columns.site(row).orElse("");
    try {
      return new RowResult(
          site,
          columns.skips(row).isPresent() ? List.of() : mapper.events(columns.read(row, origin)),
          null);
    } catch (RuntimeException e) {
      return new RowResult(site, List.of(), origin.says(reason(e)));
    }
  }

  private static String reason(RuntimeException cause) {
    return cause instanceof BadInputException
        ? requireNonNull(cause.getMessage())
        : "Gemel failed on this record (" + cause + "); please report it";
  }

  private static boolean isRejected(List<Row> rows) {
    return !rows.isEmpty() && rows.stream().allMatch(row -> row.fault() != null);
  }
}
