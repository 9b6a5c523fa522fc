package dev.gemel.connectors.internal.sample;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out what each row says about the variable. */
final class ObservationReader {
  private static final double OPEN = Double.POSITIVE_INFINITY;
  private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|\u221E)");
  private static final Map<String, Boolean> SEEN =
      Map.of(
          "1", true, "0", false, "true", true, "false", false, "yes", true, "no", false, "t", true,
          "f", false, "y", true, "n", false);

  private final Extract extract;
  private final SampleColumns.Shape shape;
  private final Column column;
  private final boolean patience;

  /** The last time in the table, up to which whatever has not ended has lasted. */
  private double end = Double.NEGATIVE_INFINITY;

  ObservationReader(Extract extract, SampleColumns.Shape shape, Column column, boolean patience) {
    this.extract = extract;
    this.shape = shape;
    this.column = column;
    this.patience = patience;
  }

  List<Observed> all(Consumer<String> warnings) {
    List<Observed> all = new ArrayList<>();
    for (int row = 0; row < extract.size(); row++) {
      try {
        Observed observed =
            switch (shape) {
              case VALUES -> value(row);
              case BOUNDS -> bounds(row);
              case SPANS, VISITS -> span(row);
            };
        if (observed != null) {
          all.add(observed);
        }
      } catch (BadInputException e) {
        extract.refuse(extract.line(row), requireNonNull(e.getMessage()));
      }
    }
    all.stream()
        .filter(observed -> column.kind == Column.Kind.LENGTHS && Double.isNaN(observed.low()))
        .findFirst()
        .ifPresent(
            open ->
                warnings.accept(
                    extract.place(extract.line(open.row()))
                        + ": this has not ended, and with no dates it counts as lasting up to the"
                        + " latest time of day in the table; if the rows are of several days, name"
                        + " the column of dates with --date"));
    all.replaceAll(
        observed ->
            Double.isNaN(observed.low())
                ? new Observed(observed.row(), length(observed.time(), end), OPEN, observed.time())
                : observed);
    return all;
  }

  /** Also {@code >5} and {@code 5+} for a lower bound, and {@code <5} for an upper one. */
  private @Nullable Observed value(int row) {
    String cell = cell(0, row);
    boolean below = cell.startsWith("<") && !CellKind.isMissing(cell);
    boolean above = cell.startsWith(">") || (cell.endsWith("+") && cell.length() > 1);
    double value = column.read(CellKind.withoutBound(cell), Double.NaN);
    if (Double.isNaN(value)) {
      return missing(row);
    }
    return new Observed(
        row, below ? -OPEN : value, above || !isSeen(row) ? OPEN : value, Double.NaN);
  }

  private @Nullable Observed bounds(int row) {
    double[] ends =
        IntStream.of(0, 1)
            .mapToDouble(
                i ->
                    CellKind.isMissing(cell(i, row)) || INFINITE.matcher(cell(i, row)).matches()
                        ? (2 * i - 1) * OPEN
                        : column.read(cell(i, row), Double.NaN))
            .toArray();
    if (ends[0] > ends[1]) {
      throw new BadInputException(
          "the left end "
              + quote(cell(0, row))
              + " is above the right end "
              + quote(cell(1, row))
              + "; swap them");
    }
    return Double.isInfinite(ends[0]) && Double.isInfinite(ends[1])
        ? missing(row)
        : new Observed(row, ends[0], ends[1], Double.NaN);
  }

  /** What has not ended gets NaN for its length, until the last time is known. */
  private @Nullable Observed span(int row) {
    double[] times = new double[extract.values.size()];
    double latest = Double.NaN;
    for (int i = 0; i < times.length; i++) {
      times[i] = column.read(cell(i, row), latest);
      if (extract.date != null) {
        times[i] = TimesOfDay.after(latest, times[i]);
      }
      if (times[i] < latest) {
        throw new BadInputException(
            quote(cell(i, row))
                + " is before the time that should precede it, so the duration is negative; correct"
                + " it");
      }
      latest = Double.isNaN(times[i]) ? latest : times[i];
    }
    end = latest > end ? latest : end;
    double from = times[patience ? 0 : times.length - 2];
    boolean served = patience && !Double.isNaN(times[1]);
    double length = length(from, times[served ? 1 : times.length - 1]);
    if (Double.isNaN(from)) {
      extract.omit(
          shape == SampleColumns.Shape.VISITS && !patience
              ? "as visits that were never served"
              : "for having no value",
          extract.line(row));
      return null;
    }
    return new Observed(row, length, served || !isSeen(row) ? OPEN : length, from);
  }

  /** To the microsecond, since the difference of two large times has stray digits. */
  static double length(double from, double to) {
    return Math.abs(to) < 1e6 ? to - from : Math.rint((to - from) * 1e6) / 1e6;
  }

  private boolean isSeen(int row) {
    String cell = extract.events.get(row);
    Boolean seen =
        SEEN.get(
            cell.length() == 1
                ? cell.toLowerCase(Locale.ROOT)
                : cell.toLowerCase(Locale.ROOT).replaceFirst("[.,]0+$", ""));
    if (seen == null) {
      throw new BadInputException(
          "the event "
              + (cell.isEmpty() ? "is empty" : quote(cell) + " is not 0 or 1")
              + "; write 1 for a value that was seen and 0 for a lower bound");
    }
    return seen;
  }

  private @Nullable Observed missing(int row) {
    extract.omit("for having no value", extract.line(row));
    return null;
  }

  private String cell(int column, int row) {
    return extract.values.get(column).get(row);
  }
}
