package dev.gemel.app;

import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.internal.sample.SampleReader;
import dev.gemel.connectors.internal.sample.Selection;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.inference.fit.Fitter;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which part of a table is a sample. */
final class SampleOptions {
  @Option(
      names = "--column",
      order = 1,
      paramLabel = "C",
      description = "The column of values, by name or number (default: the only one).")
  private @Nullable String column;

  @Option(
      names = "--event",
      order = 2,
      paramLabel = "C",
      description = "The column with 1 for a value that was seen and 0 for a lower bound.")
  private @Nullable String event;

  @Option(
      names = "--left",
      order = 3,
      paramLabel = "C",
      description = "With --right: the ends of an interval. An empty end is open.")
  private @Nullable String left;

  @Option(names = "--right", order = 4, paramLabel = "C", description = "See --left.")
  private @Nullable String right;

  @Option(
      names = "--from",
      order = 5,
      paramLabel = "C",
      description = "With --to: the times at which each duration starts and ends.")
  private @Nullable String from;

  @Option(names = "--to", order = 6, paramLabel = "C", description = "See --from.")
  private @Nullable String to;

  @Option(
      names = "--as",
      order = 7,
      paramLabel = "WHAT",
      description =
          "What the values are: durations, counts or arrivals (their times); in a visit log,"
              + " service, patience or arrivals.")
  private Selection.Meaning meaning = Selection.Meaning.AUTO;

  @Option(
      names = "--by",
      order = 8,
      paramLabel = "C",
      description = "Fit the rows of each value of this column on their own.")
  private @Nullable String by;

  @Option(
      names = "--unit",
      order = 9,
      paramLabel = "UNIT",
      description = "The unit of plain numbers: ms, s, m, h or d.")
  private @Nullable String unit;

  @Option(
      names = "--resolution",
      order = 10,
      paramLabel = "STEP",
      description = "The step to which values were rounded, or 0 if they are exact.")
  private @Nullable Double resolution;

  @Option(names = "--negatives", order = 11, description = "Allow values below 0.")
  private boolean negatives;

  @Option(
      names = "--skip-bad",
      order = 12,
      description = "Leave out rows that cannot be read, and count them.")
  private boolean skipBad;

  @Mixin private TableOptions table = new TableOptions();

  /** With {@code signed}, values below 0 are allowed without being asked for. */
  SampleData read(Path path, boolean signed, Consumer<String> warnings) {
    List<String> between = pair("--left", left, "--right", right);
    List<String> span = pair("--from", from, "--to", to);
    boolean ofVisits =
        meaning == Selection.Meaning.SERVICE || meaning == Selection.Meaning.PATIENCE;
    if (Stream.of(column != null, !between.isEmpty(), !span.isEmpty(), ofVisits)
                .filter(given -> given)
                .count()
            > 1
        || (event != null && (ofVisits || !between.isEmpty()))) {
      throw new BadInputException(
          "name the values in one way: --column or --from and --to (either with --event), --left"
              + " and --right, or --as service or patience");
    }
    if (resolution != null && !(resolution >= 0 && Double.isFinite(resolution))) {
      throw new BadInputException(
          "--resolution: write a number from 0 up, in the unit of the values");
    }
    String known =
        unit == null
            ? null
            : Lengths.unit(unit)
                .orElseThrow(() -> new BadInputException("--unit: write ms, s, m, h or d"));
    SampleData data =
        SampleReader.read(
            path,
            new Selection(
                column,
                event,
                between,
                span,
                by,
                meaning,
                known,
                table.zone,
                negatives || signed,
                skipBad),
            table.conventions(),
            warnings);
    return resolution == null ? data : data.roundedTo(resolution);
  }

  Fitter.Values values(SampleData data) {
    return meaning == Selection.Meaning.COUNTS
        ? Fitter.Values.COUNTS
        : meaning == Selection.Meaning.AUTO
                && data.unit() == null
                && data.groups().get(0).profile() == null
            ? Fitter.Values.UNKNOWN
            : Fitter.Values.MEASUREMENTS;
  }

  private static List<String> pair(
      String firstOption, @Nullable String first, String secondOption, @Nullable String second) {
    if ((first == null) != (second == null)) {
      throw new BadInputException(firstOption + " and " + secondOption + " go together; give both");
    }
    return first == null || second == null ? List.of() : List.of(first, second);
  }
}
