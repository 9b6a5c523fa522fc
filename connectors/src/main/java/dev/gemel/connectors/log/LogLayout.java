package dev.gemel.connectors.log;

import dev.gemel.connectors.internal.decode.ExtraColumns;
import dev.gemel.connectors.internal.decode.Field;
import dev.gemel.connectors.internal.decode.MappingRules;
import dev.gemel.connectors.internal.decode.RecordFormats;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.EventType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a log's columns map to events, where its header does not tell.
 *
 * @param columns by field: its columns, of which the first with a value is used; empty to ignore
 *     the field
 * @param missing placeholders for a time that is absent
 * @param values by field: translations of the log's own values
 * @param skip rows are left out if they have all the values of one of these, by column or field
 * @param tolerance the seconds by which a time may run back and still be corrected
 * @param format the wire format of a record: in a topic, or on a line of a file
 * @param unit the seconds that 1 stands for in times and lengths that are numbers; NaN if unstated
 */
public record LogLayout(
    Map<String, List<String>> columns,
    Set<String> missing,
    Map<String, Map<String, String>> values,
    List<Map<String, String>> skip,
    @Internal Times.Style dates,
    double tolerance,
    @Nullable Site site,
    @Internal String format,
    @Internal double unit,
    @Internal ExtraColumns extras) {
  /** The one site whose rows are read, if the log has the column that names it. */
  public record Site(String column, String name) {}

  public static final List<String> FIELDS = Stream.of(Field.values()).map(Field::label).toList();

  /** The default: everything is inferred from the header. */
  public static final LogLayout USUAL =
      new LogLayout(
          Map.of(),
          Set.of(),
          Map.of(),
          List.of(),
          Times.Style.AUTO,
          5,
          null,
          RecordFormats.DEFAULT,
          Double.NaN,
          ExtraColumns.NONE);

  @Internal
  public LogLayout {}

  public LogLayout only(Site only) {
    return new LogLayout(
        columns, missing, values, skip, dates, tolerance, only, format, unit, extras);
  }

  @Internal
  public LogLayout with(ExtraColumns others) {
    return new LogLayout(
        columns, missing, values, skip, dates, tolerance, site, format, unit, others);
  }

  /** For a table of orders, which has Gemel's own names and the same attributes and values. */
  @Internal
  public LogLayout forOrders() {
    return new LogLayout(
        Map.of(),
        missing,
        values,
        List.of(),
        Times.Style.AUTO,
        tolerance,
        site,
        RecordFormats.DEFAULT,
        unit,
        extras.withBareRows(EventType.ORDER));
  }

  /** For a trace, which may be a log or a bare table of arrivals. */
  @Internal
  public LogLayout forTrace() {
    return with(extras.withBareRows(EventType.ARRIVE));
  }

  @Internal
  public MappingRules rules(@Nullable String siteColumn) {
    return new MappingRules(
        format, columns, missing, values, skip, dates, tolerance, unit, siteColumn, extras);
  }
}
