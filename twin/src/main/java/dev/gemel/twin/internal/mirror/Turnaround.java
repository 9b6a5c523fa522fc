package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads set-up and wrap-up times, which no event reports, off the pause between a server's becoming
 * free and the next start. Servers are taken to start in the order in which they became free.
 */
final class Turnaround {
  private static final int MOST = 10_000;

  private record Freed(double time, int source) {}

  private final int station;
  private final StationSpec spec;
  private final ArrayDeque<Freed> free;
  private final List<Optional<Stay>> starting = new ArrayList<>();

  Turnaround(int station, StationSpec spec) {
    this.station = station;
    this.spec = spec;
    free = new ArrayDeque<>();
  }

  Turnaround(Turnaround other) {
    station = other.station;
    spec = other.spec;
    free = new ArrayDeque<>(other.free);
  }

  void ended(Stay stay, double now) {
    if (free.size() < MOST && !spec.isUnlimited()) {
      free.add(new Freed(now, stay.source()));
    }
  }

  void started(@Nullable Stay waited) {
    starting.add(Optional.ofNullable(waited));
  }

  /**
   * Call when all ends of the instant are in. {@code staffed} is when a server last came on duty or
   * back from repair.
   */
  void settle(double now, double staffed, MirrorListener evidence) {
    starting.forEach(waited -> measure(waited.orElse(null), now, staffed, evidence));
    starting.clear();
  }

  private void measure(@Nullable Stay waited, double now, double staffed, MirrorListener evidence) {
    // With no set-up to do, a start comes at the very moment of an end or of its own arrival.
    if (!spec.rules().setupEach()
        && !free.isEmpty()
        && (free.getLast().time == now || (waited != null && waited.since() == now))) {
      free.removeLast();
      return;
    }
    Freed freed = requireNonNullElse(free.poll(), new Freed(Double.NEGATIVE_INFINITY, 0));
    if (waited == null || !waited.timed()) {
      return;
    }
    double ready = Math.max(Math.max(waited.since(), freed.time), staffed);
    if (spec.rules().setupEach() || now > ready) {
      evidence.durationObserved(Phase.SETUP, station, waited.source(), ready, now, true);
    }
    // Only one who was already waiting shows when the wrap-up ended.
    if (ready == freed.time) {
      evidence.durationObserved(Phase.WRAP_UP, station, freed.source, ready, now, true);
    }
  }

  Saved save() {
    return new Saved()
        .putAll(
            "free", free, freed -> new Saved().put("time", freed.time).put("source", freed.source));
  }

  void restore(Saved saved, Renumbering places) {
    saved
        .parts("free")
        .forEach(
            freed ->
                free.add(
                    new Freed(
                        freed.number("time"),
                        Math.max(0, places.source(freed.integer("source"))))));
  }
}
