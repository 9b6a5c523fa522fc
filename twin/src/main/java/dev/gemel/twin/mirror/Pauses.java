package dev.gemel.twin.mirror;

import dev.gemel.des.flow.Rules;
import dev.gemel.des.state.Saved;
import dev.gemel.twin.model.Renumbering;
import dev.gemel.twin.model.SourceSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Works out which services are interrupted, which no event reports: those that the station's rules
 * would stop when more have started than it has servers.
 */
public final class Pauses {
  /** A service that was stopped after so many seconds. */
  public record Pause(Stay stay, double served, boolean restarts) {
    Saved save() {
      return stay.save().put("served", served).put("restarts", restarts);
    }

    static Optional<Pause> restore(Saved saved, Renumbering places) {
      return Stay.restore(saved, places)
          .map(stay -> new Pause(stay, saved.number("served"), saved.flag("restarts")));
    }
  }

  private final Rules rules;
  private final List<SourceSpec> sources;
  private final List<Pause> paused;

  Pauses(Rules rules, List<SourceSpec> sources) {
    this.rules = rules;
    this.sources = sources;
    paused = new ArrayList<>();
  }

  Pauses(Pauses other) {
    rules = other.rules;
    sources = other.sources;
    paused = new ArrayList<>(other.paused);
  }

  List<Pause> all() {
    return Collections.unmodifiableList(paused);
  }

  /** Stops and resumes services until they fit the servers. {@code starts} have just begun. */
  void settle(double now, int servers, int starts, StationMirror station) {
    for (int stopped = 0; station.busy() > servers; stopped++) {
      Rules.Interruption rule =
          stopped < starts && rules.preemption() != Rules.Interruption.FINISH
              ? rules.preemption()
              : rules.inHand();
      if (rule == Rules.Interruption.FINISH) {
        break;
      }
      Stay victim =
          station.inService().stream()
              .reduce((kept, later) -> priority(later) <= priority(kept) ? later : kept)
              .orElseThrow();
      station.suspend(victim, now);
      paused.add(new Pause(victim, now - victim.since(), rule == Rules.Interruption.RESTART));
    }
    while (station.busy() < servers && !paused.isEmpty()) {
      Pause next =
          paused.stream()
              .reduce((kept, later) -> priority(later.stay) >= priority(kept.stay) ? later : kept)
              .orElseThrow();
      paused.remove(next);
      station.resume(next.stay.from(next.restarts ? now : now - next.served), now);
    }
  }

  /** Word of an entity shows that it was not paused after all, so its time cannot be trusted. */
  void wake(String entity, double now, StationMirror station) {
    paused.stream()
        .filter(pause -> pause.stay.entity().equals(entity))
        .findFirst()
        .ifPresent(
            pause -> {
              paused.remove(pause);
              station.resume(pause.stay.untimed(), now);
            });
  }

  private int priority(Stay stay) {
    return sources.get(stay.source()).priority();
  }

  void restore(Pause pause) {
    paused.add(pause);
  }
}
