package dev.gemel.twin.forecast;

import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A changed model to forecast under. It keeps the sources and stations of the twin's model, and
 * what it leaves to be learned takes the twin's posterior.
 *
 * @param restaffed the stations whose servers are to be as it says, even if events gave a capacity
 */
public record WhatIf(Model model, Set<String> restaffed) {
  public WhatIf {
    restaffed = Set.copyOf(restaffed);
  }

  void requireVariantOf(Model base) {
    if (!model.sourceNames().equals(base.sourceNames())
        || !model.stationNames().equals(base.stationNames())) {
      throw new BadInputException(
          "a what-if cannot add or remove sources or stations; change the model file instead");
    }
    if (!model.zone().equals(base.zone()) || !model.feed().equals(base.feed())) {
      throw new BadInputException(
          "a what-if cannot change how events are read; change the model file instead");
    }
    Map<String, Learning> known = base.learnedInputs();
    model
        .learnedInputs()
        .forEach(
            (name, input) -> {
              if (!learnsAlike(input, known.get(name))) {
                throw new BadInputException(
                    "a what-if cannot change how "
                        + name
                        + " is learned; give it a value or a factor, or change the model file");
              }
            });
  }

  private static boolean learnsAlike(Learning changed, @Nullable Learning original) {
    if (changed instanceof Learned a && original instanceof Learned b) {
      return a.equals(new Learned(b.family(), b.drifts(), b.prior(), a.factor(), b.earlier()));
    }
    return changed.equals(original);
  }
}
