package dev.gemel.twin.internal.watch;

import java.util.Locale;

/** What an alert is about. */
public enum AlertKind {
  RULE,
  INPUT_CHANGED,
  MISFIT,
  /** The feed has a fault that could bias forecasts. */
  FEED;

  /** Its name in JSON. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
