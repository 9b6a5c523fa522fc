package dev.gemel.connectors.internal.table;

import org.jspecify.annotations.Nullable;

/**
 * What a user has said about a file, where the file itself may not tell.
 *
 * @param sheet of a workbook, by name or number
 */
public record Conventions(@Nullable String sheet, Numbers.Decimal decimal, Times.Style dates) {
  /** Everything is worked out from the file. */
  public static final Conventions UNSTATED =
      new Conventions(null, Numbers.Decimal.AUTO, Times.Style.AUTO);
}
