package dev.gemel.twin.backtest;

import java.util.List;
import java.util.Locale;

/** Those who are scored in a backtest. */
public enum Forecaster {
  /** The twin. */
  GEMEL,
  /** The same simulation from the same state, with inputs fitted once before the first forecast. */
  FROZEN,
  /** The same window on earlier like days. */
  HISTORY,
  /** Their mean, corrected by the window just before. */
  AR1;

  public static final List<Forecaster> RIVALS = List.of(FROZEN, HISTORY, AR1);

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
