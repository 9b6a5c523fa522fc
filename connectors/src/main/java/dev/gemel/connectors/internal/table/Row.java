package dev.gemel.connectors.internal.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a table that is not blank.
 *
 * @param line where it starts in the file, from 1
 * @param names of its cells; rows with the same columns share one list
 * @param cells trimmed, and without the empty ones at the end
 * @param fault why the row cannot be read, and how to correct it
 */
public record Row(long line, List<String> names, List<String> cells, @Nullable String fault) {
  /** What stands for a JSON object or list in a cell. */
  public static final String NESTED = "{...}";

  /** Stands for a record that is in order and holds no event, such as a deletion. */
  public static final Row IGNORED = new Row(0, List.of("(no event)"), List.of(), null);

  static Row of(long line, List<String> cells) {
    int filled = cells.size();
    while (filled > 0 && cells.get(filled - 1).isEmpty()) {
      filled--;
    }
    return new Row(line, List.of(), cells.subList(0, filled), null);
  }

  public static Row faulty(long line, String fault) {
    return new Row(line, List.of(), List.of(), fault);
  }

  public String cell(int index) {
    return index >= 0 && index < cells.size() ? cells.get(index) : "";
  }

  /** Empty if the row has no such column. */
  public String cell(String name) {
    return cell(names.indexOf(name));
  }

  public boolean isIgnored() {
    return names.equals(IGNORED.names);
  }

  Row at(long otherLine) {
    return new Row(otherLine, names, cells, fault);
  }
}
