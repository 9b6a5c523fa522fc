package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Infers set-up and wrap-up times, which no event reports, from the gap between a server's becoming
 * free and the next start. Servers are taken to start in the order in which they became free.
 */
final class Turnaround extends Stateful<Turnaround> {
  private static final int MAX_FREE = 10_000;

  private record Freed(double time, int source, @Nullable Traits traits) {}

  private final int station;
  private final StationSpec spec;
  private final boolean enabled;
  @Stored private Deque<Freed> free = new ArrayDeque<>();

  /** The waits that ended in a start during the current instant. */
  @Stored(optional = true)
  private List<Stay> starting = new ArrayList<>();

  Turnaround(int station, StationSpec spec) {
    this.station = station;
    this.spec = spec;
    // Among teams, the next start need not be that of the server which has been free longest.
    enabled =
        (spec.timings().containsKey(Phase.SETUP) || spec.timings().containsKey(Phase.WRAP_UP))
            && spec.teams() == null;
  }

  void ended(Stay stay, double now) {
    if (enabled && free.size() < MAX_FREE && !spec.isUnlimited()) {
      free.add(new Freed(now, stay.source(), stay.history().traits()));
    }
  }

  /** {@code waited} is null if the entity's arrival was not seen. */
  void started(Stay service, @Nullable Stay waited) {
    if (enabled) {
      starting.add(waited == null ? service.from(Double.NaN).untimed() : waited);
    }
  }

  /**
   * Closes an instant, once all its ends are known. {@code staffed} is when a server last came on
   * duty or back from repair.
   */
  void settle(double now, double staffed, MirrorListener listener) {
    if (enabled) {
      starting.forEach(waited -> measure(waited, now, staffed, listener));
      starting.clear();
    }
  }

  private void measure(Stay waited, double now, double staffed, MirrorListener listener) {
    // With no set-up to do, a start comes at the very moment of an end or of its own arrival.
    if (!spec.rules().setupEach()
        && !free.isEmpty()
        && (free.getLast().time == now || waited.since() == now)) {
      free.removeLast();
      return;
    }
    Freed freed = requireNonNullElse(free.poll(), new Freed(Double.NEGATIVE_INFINITY, 0, null));
    if (!waited.timed()) {
      return;
    }
    double ready = Math.max(Math.max(waited.since(), freed.time), staffed);
    if (spec.rules().setupEach() || now > ready) {
      listener.durationObserved(Phase.SETUP, station, waited.history(), ready, now, true);
    }
    // The end of a wrap-up shows only if an entity was already waiting for it.
    if (ready == freed.time) {
      listener.durationObserved(
          Phase.WRAP_UP,
          station,
          new EntityHistory(freed.source, 0, 0, freed.traits, null),
          ready,
          now,
          true);
    }
  }

  void renumber(Renumbering renumbering) {
    List<Freed> saved = enabled ? List.copyOf(free) : List.of();
    free.clear();
    saved.forEach(
        old ->
            free.add(
                new Freed(
                    old.time,
                    Math.max(0, renumbering.source(old.source)),
                    old.traits == null ? null : old.traits.renumbered(renumbering))));
  }
}
