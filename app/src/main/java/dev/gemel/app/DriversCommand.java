package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.app.internal.report.EffectsDigest;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.regression.Dataset;
import dev.gemel.inference.bart.Bart;
import dev.gemel.inference.bart.Effect;
import dev.gemel.inference.bart.HeldOut;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel drivers}. */
@Command(
    name = "drivers",
    description = "Find which columns of a table drive a duration, or any other number.",
    footer = "%nExample: gemel drivers calls.csv --from started --to ended --ignore entity")
final class DriversCommand implements Runnable {
  private static final int MAX_ROWS = 100_000;

  @Parameters(
      paramLabel = "DATA",
      description = "A table, as CSV, xlsx or JSON; - for standard input.")
  private Path path = Path.of("");

  @Option(
      names = "--column",
      order = 1,
      paramLabel = "C",
      description = "The column to explain, by name or number.")
  private @Nullable String column;

  @Option(
      names = "--from",
      order = 2,
      paramLabel = "C",
      description = "With --to: explain the seconds between two columns of times.")
  private @Nullable String from;

  @Option(names = "--to", order = 3, paramLabel = "C", description = "See --from.")
  private @Nullable String to;

  @Option(
      names = "--ignore",
      order = 4,
      paramLabel = "C",
      description = "Leave this column out. Repeat it for several.")
  private List<String> ignored = new ArrayList<>();

  @Option(
      names = "--test",
      order = 5,
      paramLabel = "FILE",
      description = "Test on this table (default: on a fifth of the rows).")
  private @Nullable Path test;

  @Option(
      names = "--rows",
      order = 6,
      paramLabel = "N",
      description = "Learn from at most so many rows (default: 5000).")
  private int rows = 5000;

  @Mixin private TableOptions table = new TableOptions();
  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private ReportOptions reports = new ReportOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    if ((from == null) != (to == null) || (column == null) == (from == null)) {
      throw new BadInputException(
          "say what to explain, with either --column or both --from and --to");
    }
    if (rows < 20 || rows > MAX_ROWS) {
      throw new BadInputException("--rows must be from 20 to " + MAX_ROWS + ", not " + rows);
    }
    int threads = runs.request(1, 0, 1).threads();
    reports.check(test == null ? List.of(path) : List.of(path, test), output);
    List<String> warnings = new ArrayList<>();
    Dataset data =
        Dataset.read(
            new Dataset.Wanted(
                path,
                test,
                column != null
                    ? List.of(column)
                    : List.of(requireNonNull(from), requireNonNull(to)),
                ignored,
                rows,
                table.zone,
                table.conventions()),
            runs.seed,
            warning -> {
              if (!warnings.contains(warning)) {
                warnings.add(warning);
                output.warn(warning);
              }
            });
    Bart bart =
        output.showing(
            "fitting",
            Bart.SWEEPS,
            progress ->
                Bart.fit(
                    data.predictors(),
                    data.training().values(),
                    data.training().outcomes(),
                    runs.seed,
                    threads,
                    progress));
    List<Effect> effects = bart.effects();
    HeldOut heldOut = bart.test(data.test().values(), data.test().outcomes());
    if (heldOut.explained() < 0.02) {
      warnings.add(
          "these columns predict next to nothing of "
              + data.outcome()
              + ", so their importance is noise");
      output.warn(warnings.get(warnings.size() - 1));
    }
    reports.deliver(
        EffectsDigest.of("What drives " + data.outcome(), data, effects, heldOut, warnings),
        () ->
            ResultJson.addTexts(
                ExperimentJson.add(
                    ResultJson.object()
                        .put("column", data.outcome())
                        .put("n", data.training().outcomes().length),
                    effects,
                    heldOut),
                "warnings",
                warnings),
        output);
  }
}
