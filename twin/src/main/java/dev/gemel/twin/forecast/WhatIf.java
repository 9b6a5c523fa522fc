package dev.gemel.twin.forecast;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learnable;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A changed model to forecast under. It keeps the sources and stations of the twin's model, and
 * what it leaves to be learned takes the twin's posterior.
 *
 * @param restaffed the stations whose servers are to be as it says, even if events gave a capacity
 * @param later what holds instead from so many seconds into the forecast on
 */
public record WhatIf(Model model, Set<String> restaffed, Map<Double, WhatIf> later) {
  public WhatIf {
    restaffed = Set.copyOf(restaffed);
    later = Map.copyOf(later);
    for (WhatIf change : later.values()) {
      change.requireBuiltLike(model);
      if (!Set.copyOf(change.model.policy().names()).equals(Set.copyOf(model.policy().names()))) {
        throw new BadInputException(
            "a change part-way cannot add a rule; add it from the start with 'when: never', and"
                + " change that");
      }
    }
  }

  public WhatIf(Model model, Set<String> restaffed) {
    this(model, restaffed, Map.of());
  }

  /** Refuses a variation of a model that a run could not switch to. */
  @Internal
  public static void requireSwitchable(Model base, Model variation) {
    WhatIf change = new WhatIf(variation, Set.of());
    change.requireBuiltLike(base);
    change.requireVariantOf(base);
  }

  private void requireBuiltLike(Model first) {
    boolean alike =
        model.pools().size() == first.pools().size()
            && IntStream.range(0, model.sources().size())
                .allMatch(
                    i ->
                        model.sources().get(i).priority() == first.sources().get(i).priority()
                            && model.sources().get(i).unlimited()
                                == first.sources().get(i).unlimited()
                            && model.sources().get(i).plan().equals(first.sources().get(i).plan()))
            && IntStream.range(0, model.stations().size())
                .allMatch(
                    i -> {
                      StationSpec before = first.stations().get(i);
                      StationSpec after = model.stations().get(i);
                      return before.rules().canBecome(after.rules())
                          && before.givenTeams().size() == after.givenTeams().size()
                          && (before.teams() == null) == (after.teams() == null)
                          && before.timings().containsKey(Phase.UP)
                              == after.timings().containsKey(Phase.UP)
                          && before.breaksDown() == after.breaksDown()
                          && before.machines().runningClock() == after.machines().runningClock();
                    });
    if (!alike) {
      throw new BadInputException(
          "a change part-way cannot alter priorities, a route list, unlimited arrivals, the order"
              + " of a queue, pools, conveyors, assembly, the list of teams, units, aging,"
              + " concurrency, when set-ups occur, or whether servers break down; let it hold from"
              + " the start");
    }
  }

  void requireVariantOf(Model base) {
    later.values().forEach(change -> change.requireVariantOf(base));
    if (!model.sourceNames().equals(base.sourceNames())
        || !model.stationNames().equals(base.stationNames())) {
      throw new BadInputException(
          "a what-if cannot add or remove sources or stations; change the model file instead");
    }
    if (!model.zone().equals(base.zone())
        || !model.holidays().equals(base.holidays())
        || !model.feed().equals(base.feed())
        || !model.attributes().equals(base.attributes())) {
      throw new BadInputException(
          "a what-if cannot change how events are read; change the model file instead");
    }
    for (int i = 0; i < model.stations().size(); i++) {
      MachineSpec changed = model.stations().get(i).machines();
      MachineSpec original = base.stations().get(i).machines();
      if (!original.speedSignals().containsAll(changed.speedSignals())
          || !original.hazardSignals().containsAll(changed.hazardSignals())) {
        throw new BadInputException(
            "a what-if cannot make an input depend on a further signal; change the model file"
                + " instead");
      }
    }
    InputRegistry.forEach(model, (kind, owner) -> requireLearnedAlike(kind, owner, base));
  }

  /** A class may be given a factor on what is learned at its station. */
  private <S> void requireLearnedAlike(InputKind<S, ?, ?> kind, int owner, Model base) {
    ByClass<S> originals = kind.declared(base, owner);
    kind.forEach(
        model,
        owner,
        (id, changed) -> {
          S own = originals.of(id.source());
          if (InputKind.isLearned(changed)
              && !learnsAlike(changed, InputKind.isLearned(own) ? own : originals.usual())) {
            throw new BadInputException(
                "a what-if cannot change how "
                    + id.name(model)
                    + " is learned; give it a value or a factor, or change the model file");
          }
        });
  }

  private static boolean learnsAlike(Object changed, @Nullable Object original) {
    if (changed instanceof Learned a && original instanceof Learned b) {
      return a.isLike(b);
    }
    return (changed instanceof Learnable learnable && original != null)
        ? learnable.learnsLike(original)
        : changed.equals(original);
  }
}
