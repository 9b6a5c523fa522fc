package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.time.format.DateTimeFormatter;

/** Words for the steps that inputs have taken. */
@Internal
public final class ChangeWarnings {
  private ChangeWarnings() {}

  public static String describe(Model model, String input, Change change) {
    boolean rate =
        model.sourceNames().stream().anyMatch(source -> input.equals(source + ".arrivals"));
    long percent = Math.round(100 * ((rate ? 1 / change.factor() : change.factor()) - 1));
    return input
        + " has changed: its "
        + (rate ? "rate" : "mean")
        + (percent > 0 ? " rose " : " fell ")
        + Math.abs(percent)
        + "% at about "
        + DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(second(change.time()).atZone(model.zone()));
  }

  /** A change is not placed any finer. */
  public static Instant second(double time) {
    return Instant.ofEpochSecond(Math.round(time));
  }
}
