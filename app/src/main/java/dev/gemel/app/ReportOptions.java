package dev.gemel.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.app.internal.report.Digest;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files to which an experiment's result can go, besides standard output. */
final class ReportOptions {
  @Option(
      names = "--csv",
      order = 91,
      paramLabel = "FILE",
      description = "Also write the result as CSV; - prints that instead.")
  private @Nullable Path csv;

  @Option(
      names = "--report",
      order = 92,
      paramLabel = "FILE",
      description = "Also write a page of HTML with plots.")
  private @Nullable Path report;

  /** Called before the work, so that none is lost. */
  void check(List<Path> inputs, Output output) {
    if (printsCsv() && output.json) {
      throw new BadInputException(
          "--csv - and --json both print the result; keep one, or name a file");
    }
    Values.requireWritable("--csv", printsCsv() ? null : csv, "--report", report, inputs);
  }

  void deliver(Digest digest, Supplier<JsonNode> json, Output output) {
    if (report != null) {
      output.write(report, digest.html());
    }
    if (printsCsv()) {
      output.print(digest.csv());
      return;
    }
    if (csv != null) {
      output.write(csv, digest.csv());
    }
    output.result(json, digest::text);
  }

  private boolean printsCsv() {
    return csv != null && csv.toString().equals("-");
  }
}
