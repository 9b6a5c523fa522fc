package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Measures the pause of a named server between two services. It shows only while someone whom that
 * server would take is waiting, so it is right-censored when nobody is left. A server that stays
 * away much longer than a service takes has gone off duty, and that is no pause.
 */
public final class ServerPauses extends Stateful<ServerPauses> {
  private static final double MIN_LIMIT = 600;
  private static final double SERVICES_IN_LIMIT = 3;

  /**
   * A server after a service. {@code seenUntil} is infinite while work has waited for it all along.
   */
  public record Break(String server, EntityHistory after, double since, double seenUntil) {}

  private final int station;
  private final boolean enabled;
  @Stored private KeyedRecords<Break> open = new KeyedRecords<>(Break.class, Break::server);
  @Stored private double serviceMean;
  @Stored private long services;

  /** The servers that have started a service in the current instant. */
  @Stored private List<String> starting = new ArrayList<>();

  ServerPauses(int station, StationSpec spec) {
    this.station = station;
    enabled =
        spec.timings().containsKey(Phase.WRAP_UP)
            && !spec.timings().containsKey(Phase.SETUP)
            && spec.rules().concurrency().size() == 1
            && !spec.isUnlimited();
  }

  /** Those that are known not to have ended. */
  public Stream<Break> ongoing() {
    return open.all().stream().filter(each -> Double.isInfinite(each.seenUntil));
  }

  boolean follows(Stay service) {
    return enabled && !service.server().isEmpty();
  }

  void ended(Stay service, double now) {
    serviceMean += (now - service.since() - serviceMean) / (double) Math.min(++services, 1000);
    open.remove(service.server());
    open.put(new Break(service.server(), service.history(), now, Double.POSITIVE_INFINITY));
  }

  void started(Stay service) {
    starting.add(service.server());
  }

  /** Closes an instant. {@code hasWork} tells whether anyone waits whom a server would take. */
  void settle(double now, Predicate<String> hasWork, MirrorListener listener) {
    if (!enabled) {
      return;
    }
    double limit = Math.max(MIN_LIMIT, SERVICES_IN_LIMIT * serviceMean);
    for (Break first = open.oldest();
        first != null && now - first.since > limit;
        first = open.oldest()) {
      open.remove(first.server);
    }
    for (String server : starting) {
      Break pause = open.remove(server);
      if (pause != null && pause.seenUntil > pause.since) {
        listener.durationObserved(
            Phase.WRAP_UP,
            station,
            pause.after,
            pause.since,
            Math.min(now, pause.seenUntil),
            Double.isInfinite(pause.seenUntil));
      }
    }
    starting.clear();
    for (Break pause : ongoing().filter(each -> !hasWork.test(each.server)).toList()) {
      open.put(new Break(pause.server, pause.after, pause.since, now));
    }
  }

  void renumber(Renumbering renumbering) {
    open.update(
        old ->
            old.after
                .renumbered(renumbering)
                .filter(kept -> enabled)
                .map(kept -> new Break(old.server, kept, old.since, old.seenUntil)));
  }
}
