package dev.gemel.connectors.internal.sample;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The picked cells of every row, kept as text until each column's conventions are known. */
final class Extract {
  static final int MAX_ROWS = 5_000_000;

  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand )?(totals?|sum|average|mean|summe|gesamt):?");

  /** By picked column, then by row. */
  final List<List<String>> values = new ArrayList<>();

  final List<String> events = new ArrayList<>();
  final List<String> groups = new ArrayList<>();
  final char separator;

  /** Whether the table is one column with no header. */
  final boolean bare;

  /** The column that dates the times of day, if one does. */
  final @Nullable String date;

  private final String prefix;
  private final boolean skipText;
  private final boolean hashedIds;
  private long[] lines = new long[1024];

  /** For each cause of leaving rows out: how many, and the first of them. */
  private final Map<String, LongSummaryStatistics> omissions = new LinkedHashMap<>();

  Extract(Table table, SampleColumns picks, @Nullable String date, boolean skipText) {
    this.date = date;
    this.skipText = skipText;
    prefix = table.linePrefix();
    separator = table.separator();
    bare = table.headerLine() == 0 && !table.isKeyed() && table.names().size() == 1;
    // Where most rows start like #A17, that is how they are numbered.
    hashedIds =
        2 * table.preview().stream().filter(row -> row.cell(0).matches("#\\S+")).count()
            > table.preview().size();
    picks.values().forEach(name -> values.add(new ArrayList<>()));
    table.forEach(row -> add(row, picks));
  }

  private void add(Row row, SampleColumns picks) {
    if (isComment(row.cell(0))) {
      omit("as comments", row.line());
    } else if (row.fault() != null) {
      refuse(row.line(), row.fault());
    } else if (row.cells().size() > 1
        && row.cell(0).length() < 13
        && TOTAL.matcher(row.cell(0)).matches()) {
      omit("as totals of the other rows", row.line());
    } else if (size() == MAX_ROWS) {
      throw fault(
          row.line(), "a sample has at most " + MAX_ROWS + " rows; fit a random part of them");
    } else {
      lines = size() < lines.length ? lines : Arrays.copyOf(lines, 2 * size());
      lines[size()] = row.line();
      for (int i = 0; i < values.size(); i++) {
        String cell = row.cell(picks.values().get(i));
        values.get(i).add(date == null ? cell : TimesOfDay.on(row.cell(date), cell));
      }
      events.add(picks.event() == null ? "1" : row.cell(picks.event()));
      groups.add(picks.by() == null ? "" : TextFile.clean(row.cell(picks.by())));
    }
  }

  /** A number such as #12 and a spreadsheet's error such as #DIV/0! are not comments. */
  private boolean isComment(String first) {
    return first.startsWith("#")
        && !first.matches(hashedIds ? "#\\S+" : "(?i)#(\\d.*|N/A|[A-Z/0]+[!?]|#+)");
  }

  int size() {
    return groups.size();
  }

  long line(int row) {
    return lines[row];
  }

  String place(long line) {
    return prefix + line;
  }

  BadInputException fault(long line, String message) {
    return new BadInputException(place(line) + ": " + message);
  }

  /** Refuses a row that cannot be read, unless such rows are to be skipped. */
  void refuse(long line, String why) {
    if (!skipText) {
      throw fault(line, why + ", or leave such rows out with --skip-bad");
    }
    omit("since they cannot be read", line);
  }

  void omit(String cause, long line) {
    omissions.computeIfAbsent(cause, key -> new LongSummaryStatistics()).accept(line);
  }

  void reportOmissions(Consumer<String> warnings) {
    omissions.forEach(
        (cause, rows) ->
            warnings.accept(
                "rows left out "
                    + cause
                    + ": "
                    + rows.getCount()
                    + (rows.getCount() == 1 ? " (" : " (the first: ")
                    + place(rows.getMin())
                    + ")"));
  }
}
