package dev.gemel.connectors.internal.table;

import org.jspecify.annotations.Nullable;

/**
 * What a user has said about a file, where the file itself may not tell.
 *
 * @param sheet of a workbook, by name or number
 * @param date the column that dates the times of day
 */
public record Conventions(
    @Nullable String sheet, Numbers.Decimal decimal, Times.Style dates, @Nullable String date) {
  /** Everything is worked out from the file. */
  public static final Conventions UNSTATED =
      new Conventions(null, Numbers.Decimal.AUTO, Times.Style.AUTO);

  public Conventions(@Nullable String sheet, Numbers.Decimal decimal, Times.Style dates) {
    this(sheet, decimal, dates, null);
  }

  public Conventions withDate(@Nullable String column) {
    return new Conventions(sheet, decimal, dates, column);
  }
}
