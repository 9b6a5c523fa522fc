package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.List;

/** The codes and strides of format 1, which are frozen, and its migration to format 2. */
final class Format1 {
  private Format1() {}

  static void upgrade(Saved checkpoint) {
    Format1Drift.upgrade(checkpoint);
    Format1Learners.upgrade(checkpoint);
    Format1Mirror.upgrade(checkpoint);
    Format1Intake.upgrade(checkpoint);
    Format1Sensors.upgrade(checkpoint);
    inputs(checkpoint);
  }

  /** Each input's learner moves under a key of its own, beside its terms. */
  private static void inputs(Saved checkpoint) {
    for (Saved calibration : Trees.having(checkpoint, "mirror", "sources", "stations")) {
      for (Saved source : calibration.parts("sources")) {
        List.of("arrivals", "batch", "to").forEach(key -> nest(source, key));
        Object lastEntry = source.remove("last_entry");
        Object size = source.remove("size");
        source.find("arrivals").ifPresent(input -> input.set("last_entry", lastEntry));
        source
            .find("batch")
            .ifPresent(input -> input.set("last_entry", lastEntry).set("size", size));
      }
      for (Saved station : calibration.parts("stations")) {
        List.copyOf(station.values().keySet()).stream()
            .filter(key -> key.equals("to") || key.startsWith("to."))
            .forEach(key -> nest(station, key));
        station.find("balk").ifPresent(input -> input.put("terms", "[0, 1, 2, 3, 5, 9, 17]"));
      }
    }
  }

  private static void nest(Saved owner, String key) {
    owner
        .find(key)
        .ifPresent(
            learner ->
                owner.put(
                    key,
                    new Saved().set("terms", learner.remove("terms")).put("learner", learner)));
  }
}
