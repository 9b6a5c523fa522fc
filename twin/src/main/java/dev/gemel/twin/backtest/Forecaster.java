package dev.gemel.twin.backtest;

import java.util.List;
import java.util.Locale;

/** The forecasting methods that a backtest scores. */
public enum Forecaster {
  /** The twin. */
  GEMEL,
  /** The same simulation from the same state, with inputs fitted once before the first forecast. */
  FROZEN,
  /** The same window on earlier similar days. */
  HISTORY,
  /** The mean of those, corrected by an autoregression on the preceding window. */
  AR1;

  public static final List<Forecaster> RIVALS = List.of(FROZEN, HISTORY, AR1);

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
