package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.SourceSpec;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Infers which services are interrupted, which no event reports: those that the station's rules
 * would stop when more have started than it has servers. They count as waiting in the totals.
 */
public final class PreemptionTracker extends Stateful<PreemptionTracker> {
  /** A service that was stopped after {@code served} seconds. */
  public record Pause(Stay stay, double served, boolean restarts) {
    Optional<Pause> renumbered(Renumbering renumbering) {
      return stay.renumbered(renumbering).map(kept -> new Pause(kept, served, restarts));
    }
  }

  private final Rules rules;
  private final List<SourceSpec> sources;

  @Stored
  private KeyedRecords<Pause> paused = new KeyedRecords<>(Pause.class, each -> each.stay.entity());

  PreemptionTracker(Rules rules, List<SourceSpec> sources) {
    this.rules = rules;
    this.sources = sources;
  }

  /** In the order in which they were stopped. */
  Collection<Pause> all() {
    return paused.all();
  }

  /** Stops and resumes services until they fit the servers. {@code starts} have just begun. */
  void settle(double now, int servers, int starts, Occupants occupants) {
    for (int stopped = 0; occupants.busy() > servers; stopped++) {
      Rules.Interruption rule =
          stopped < starts && rules.preemption() != Rules.Interruption.FINISH
              ? rules.preemption()
              : rules.inHand();
      if (rule == Rules.Interruption.FINISH) {
        break;
      }
      Stay victim =
          occupants.serving.all().stream()
              .reduce((kept, later) -> priority(later) <= priority(kept) ? later : kept)
              .orElseThrow();
      occupants.remove(occupants.serving, victim.entity(), now);
      occupants.totals.get(victim.source()).changeWaiting(now, 1);
      paused.put(new Pause(victim, now - victim.since(), rule == Rules.Interruption.RESTART));
    }
    while (occupants.busy() < servers && paused.size() > 0) {
      Pause next =
          paused.all().stream()
              .reduce((kept, later) -> priority(later.stay) >= priority(kept.stay) ? later : kept)
              .orElseThrow();
      remove(next, now, occupants);
      occupants.serve(next.stay.from(next.restarts ? now : now - next.served), now);
    }
  }

  /** Resumes an entity that an event shows to be in service. Its duration is then unknown. */
  void resume(String entity, double now, Occupants occupants) {
    Pause pause = paused.get(entity);
    if (pause != null) {
      remove(pause, now, occupants);
      occupants.serve(pause.stay.untimed(), now);
    }
  }

  /** Drops the oldest interrupted services while they are overdue, and returns how many. */
  int expire(double now, Predicate<Stay> overdue, Occupants occupants) {
    int before = paused.size();
    for (Pause p = paused.oldest(); p != null && overdue.test(p.stay); p = paused.oldest()) {
      remove(p, now, occupants);
    }
    return before - paused.size();
  }

  void renumber(Renumbering renumbering) {
    paused.update(pause -> pause.renumbered(renumbering));
  }

  private void remove(Pause pause, double now, Occupants occupants) {
    paused.remove(pause.stay.entity());
    occupants.totals.get(pause.stay.source()).changeWaiting(now, -1);
  }

  private int priority(Stay stay) {
    return sources.get(stay.source()).priority();
  }
}
