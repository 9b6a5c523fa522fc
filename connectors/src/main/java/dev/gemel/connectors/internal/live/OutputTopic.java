package dev.gemel.connectors.internal.live;

import java.util.Locale;

/** What a model's twins publish. Each kind has a topic, and a record's key is the twin's name. */
public enum OutputTopic {
  FORECASTS,
  POSTERIORS,
  SCORES,
  ALERTS,
  /** The dead letters. */
  REJECTED;

  public String topic(String model) {
    return model + "." + name().toLowerCase(Locale.ROOT);
  }
}
