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
  AR1,
  /** The earlier windows that began in the most similar state, at about the same time of day. */
  ANALOGS,
  /** The twin without the correction from its own record. */
  UNCORRECTED,
  /** No change from the preceding window, give or take the changes of the past. */
  PERSISTENCE;

  public static final List<Forecaster> RIVALS =
      List.of(FROZEN, HISTORY, AR1, ANALOGS, UNCORRECTED, PERSISTENCE);

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
