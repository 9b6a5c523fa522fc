package dev.gemel.twin.forecast;

import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Correction;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.sensor.SensedPosterior;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a snapshot has to say of its data. */
final class SnapshotWarnings {
  private SnapshotWarnings() {}

  /** Which inputs have no data yet, what was left out, and what was corrected, in that order. */
  static List<String> of(
      Model model,
      Mirror mirror,
      Posteriors learned,
      List<SensedPosterior> blocks,
      KnownDemand demand,
      double now) {
    if (model.program() != null) {
      return learned.warnings();
    }
    List<String> warnings = new ArrayList<>(ModelGaps.warnings(model, mirror, learned, blocks));
    model
        .learnedInputs()
        .forEach(
            (name, input) -> {
              if (!input.informed() && learned.observations(name) == 0) {
                warnings.add(
                    name
                        + " has no data yet, so it is little more than a wide guess; a prior in the"
                        + " model would help");
              }
            });
    if (!model.policy().isEmpty() && !blocks.isEmpty()) {
      warnings.add(
          "what is learned from sensors alone takes no account of the rules; log events, or give"
              + " those inputs values");
    }
    warnings.addAll(PlantGaps.warnings(model, mirror, now));
    warnings.addAll(demand.warnings(model));
    warnings.addAll(learned.warnings());
    warnings.addAll(mirror.attributes().warnings());
    mirror.corrections().entrySet().stream()
        .sorted(Map.Entry.<Correction, Long>comparingByValue().reversed())
        .forEach(mend -> warnings.add(mend.getKey().describe(mend.getValue())));
    return warnings;
  }
}
