package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import java.util.Locale;

/**
 * An alert that fired or cleared.
 *
 * @param subject the rule's name, the input or the metric
 * @param at in microseconds, by the twin's clock
 */
public record Alert(AlertKind kind, String subject, boolean firing, long at, String message) {

  Saved save() {
    return new Saved()
        .put("kind", kind.label())
        .put("subject", subject)
        .put("firing", firing)
        .put("at", at)
        .put("message", message);
  }

  static Alert restore(Saved saved) {
    return new Alert(
        AlertKind.valueOf(saved.text("kind").toUpperCase(Locale.ROOT)),
        saved.text("subject"),
        saved.flag("firing"),
        saved.whole("at"),
        saved.text("message"));
  }
}
