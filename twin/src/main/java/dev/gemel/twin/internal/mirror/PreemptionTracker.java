package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.SourceSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Works out which services are interrupted, which no event reports: those that the station's rules
 * would stop when more have started than it has servers.
 */
public final class PreemptionTracker {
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

  /** By entity, in the order in which they were stopped. */
  private final Map<String, Pause> paused;

  PreemptionTracker(Rules rules, List<SourceSpec> sources) {
    this.rules = rules;
    this.sources = sources;
    paused = new LinkedHashMap<>();
  }

  PreemptionTracker(PreemptionTracker other) {
    rules = other.rules;
    sources = other.sources;
    paused = new LinkedHashMap<>(other.paused);
  }

  List<Pause> all() {
    return List.copyOf(paused.values());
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
      add(new Pause(victim, now - victim.since(), rule == Rules.Interruption.RESTART));
    }
    while (station.busy() < servers && !paused.isEmpty()) {
      Pause next =
          paused.values().stream()
              .reduce((kept, later) -> priority(later.stay) >= priority(kept.stay) ? later : kept)
              .orElseThrow();
      paused.remove(next.stay.entity());
      station.resume(next.stay.from(next.restarts ? now : now - next.served), now);
    }
  }

  /** Word of an entity shows that it was not paused after all, so its time cannot be trusted. */
  void wake(String entity, double now, StationMirror station) {
    Pause pause = paused.remove(entity);
    if (pause != null) {
      station.resume(pause.stay.untimed(), now);
    }
  }

  /** Takes out the service that was stopped first if it is overdue, and returns it. */
  @Nullable Stay expire(Predicate<Stay> overdue) {
    Stay oldest = paused.isEmpty() ? null : paused.values().iterator().next().stay;
    if (oldest == null || !overdue.test(oldest)) {
      return null;
    }
    paused.remove(oldest.entity());
    return oldest;
  }

  private int priority(Stay stay) {
    return sources.get(stay.source()).priority();
  }

  void add(Pause pause) {
    paused.put(pause.stay.entity(), pause);
  }
}
