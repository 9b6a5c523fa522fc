package dev.gemel.connectors.log;

import dev.gemel.connectors.internal.table.Times;
import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the columns of a log say what happened, where its header does not.
 *
 * @param columns by field: the columns of which the first with a value counts; none to do without
 * @param missing what stands in a cell for a time that never came
 * @param values by field: the word that each of the log's own stands for
 * @param skip rows are left out if they have all the values of one of these, by column or field
 * @param tolerance the seconds by which a time may run back and still be mended
 */
public record LogLayout(
    Map<String, List<String>> columns,
    Set<String> missing,
    Map<String, Map<String, String>> values,
    List<Map<String, String>> skip,
    @Internal Times.Style dates,
    double tolerance,
    @Nullable Site site) {
  /** The one site whose rows are read, if the log has the column that names it. */
  public record Site(String column, String name) {}

  public static final List<String> FIELDS = Stream.of(Field.values()).map(Field::label).toList();

  /** Everything is told by the header. */
  public static final LogLayout USUAL =
      new LogLayout(Map.of(), Set.of(), Map.of(), List.of(), Times.Style.AUTO, 5, null);

  public LogLayout only(Site only) {
    return new LogLayout(columns, missing, values, skip, dates, tolerance, only);
  }

  @Internal
  public LogLayout {}
}
