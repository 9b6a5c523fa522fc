package dev.gemel.app;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Numbers;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How to read a table that comes with no model file. */
final class TableOptions {
  @Option(
      names = "--decimal",
      order = 72,
      paramLabel = "MARK",
      description = "If the file cannot tell: point or comma.")
  private Numbers.Decimal decimal = Numbers.Decimal.AUTO;

  @Option(
      names = "--date",
      order = 73,
      paramLabel = "C",
      description = "The column with the date of times like 14:30:00 (default: the only one).")
  private @Nullable String date;

  @Option(
      names = "--zone",
      order = 74,
      paramLabel = "ZONE",
      description = "The zone of times without an offset, and of hours (default: UTC).")
  ZoneId zone = ZoneOffset.UTC;

  @Mixin private FileOptions file = new FileOptions();

  Conventions conventions() {
    return file.conventions(decimal).withDate(date);
  }
}
