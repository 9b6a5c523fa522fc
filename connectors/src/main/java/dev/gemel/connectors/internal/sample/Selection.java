package dev.gemel.connectors.internal.sample;

import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a table is the sample. Columns go by name or number.
 *
 * @param event the column that says whether a value was seen (1) or is a lower bound (0)
 * @param between the columns of an interval's two ends, or none
 * @param span the columns of the times at which a duration starts and ends, or none
 * @param unit of plain numbers: ms, s, m, h or d
 * @param negatives whether values below 0 are meant
 * @param skipText whether a row that cannot be read is skipped, with a warning, or refused
 */
public record Selection(
    @Nullable String column,
    @Nullable String event,
    List<String> between,
    List<String> span,
    @Nullable String by,
    Meaning meaning,
    @Nullable String unit,
    ZoneId zone,
    boolean negatives,
    boolean skipText) {
  /** What the values are. */
  public enum Meaning {
    AUTO,
    DURATIONS,
    COUNTS,
    /** Times of arrival, whose gaps are fitted. */
    ARRIVALS,
    /** Of a visit log: the time from start to end. */
    SERVICE,
    /** Of a visit log: the wait, which is a lower bound unless the visit was abandoned. */
    PATIENCE
  }

  /** Whether a header cell is one of the columns that were asked for; 2 goes by "column 2". */
  boolean asksFor(String name) {
    return Stream.of(Stream.of(column, event, by), between.stream(), span.stream())
        .flatMap(names -> names)
        .filter(Objects::nonNull)
        .map(asked -> asked.matches("\\d{1,2}") ? "column " + asked : asked)
        .anyMatch(asked -> SampleColumns.plain(asked).equals(SampleColumns.plain(name)));
  }
}
