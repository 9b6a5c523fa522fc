package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which servers of a mirrored station are down, and since when the others have been up. */
public final class Machines extends Stateful<Machines> {
  private static final int MAX_SERVERS = 10_000;

  /** A server that is down or up. {@code entity} is the work that a failed one holds, or empty. */
  public record ServerPeriod(String server, double since, String entity) {}

  private final int station;
  @Stored private List<ServerPeriod> down = new ArrayList<>();
  @Stored private List<ServerPeriod> up = new ArrayList<>();
  @Stored private double lastRepair = Double.NEGATIVE_INFINITY;

  Machines(int station) {
    this.station = station;
  }

  public List<ServerPeriod> down() {
    return Collections.unmodifiableList(down);
  }

  public List<ServerPeriod> up() {
    return Collections.unmodifiableList(up);
  }

  double lastRepair() {
    return lastRepair;
  }

  /** Servers count as new when the stream begins. Does nothing if any are known. */
  void begin(int servers, double now) {
    if (up.isEmpty() && down.isEmpty()) {
      up.addAll(Collections.nCopies(Math.min(MAX_SERVERS, servers), new ServerPeriod("", now, "")));
    }
  }

  /**
   * Returns false if that server was down already. Services that may be on it are censored, so that
   * the repair is not learned as service time.
   */
  boolean fail(String server, double now, int onDuty, Stays serving, MirrorListener listener) {
    List<Stay> affected =
        serving.all().stream()
            .filter(Stay::holdsServer)
            .filter(stay -> stay.server().equals(server) || eitherUnnamed(stay.server(), server))
            .toList();
    for (Stay stay : affected) {
      if (stay.timed()) {
        listener.durationObserved(Phase.SERVICE, station, stay.history(), stay.since(), now, false);
        serving.put(stay.untimed());
      }
    }
    if (down.size() >= MAX_SERVERS
        || (!server.isEmpty() && down.stream().anyMatch(other -> other.server.equals(server)))) {
      return false;
    }
    // An unnamed server is drawn at random, with the time as the seed.
    long draw = RandomStream.derive(Double.doubleToLongBits(now), 0);
    ServerPeriod ended =
        server.isEmpty() && !up.isEmpty()
            ? up.get(Math.floorMod(draw, up.size()))
            : find(up, server);
    if (ended != null) {
      up.remove(ended);
      listener.durationObserved(Phase.UP, station, EntityHistory.NOBODY, ended.since, now, true);
    }
    boolean certain =
        affected.size() == 1 && (onDuty == 1 || !eitherUnnamed(affected.get(0).server(), server));
    return down.add(new ServerPeriod(server, now, certain ? affected.get(0).entity() : ""));
  }

  /**
   * Ends this server's outage, and takes it out of the elapsed time of the service that it held.
   * Returns false if there was none.
   */
  boolean repair(String server, double now, Stays serving, MirrorListener listener) {
    ServerPeriod outage = find(down, server);
    if (outage == null) {
      return false;
    }
    down.remove(outage);
    lastRepair = now;
    if (up.size() < MAX_SERVERS) {
      up.add(new ServerPeriod(server, now, ""));
    }
    listener.durationObserved(Phase.REPAIR, station, EntityHistory.NOBODY, outage.since, now, true);
    Stay held = serving.get(outage.entity);
    if (held != null && held.since() <= outage.since) {
      serving.put(held.from(held.since() + (now - outage.since)).untimed());
    }
    return true;
  }

  /** This server's period, or else the oldest that may be its. */
  private static @Nullable ServerPeriod find(List<ServerPeriod> periods, String server) {
    return Stream.concat(
            periods.stream().filter(period -> period.server.equals(server)),
            periods.stream().filter(period -> eitherUnnamed(period.server, server)))
        .findFirst()
        .orElse(null);
  }

  private static boolean eitherUnnamed(String server, String other) {
    return server.isEmpty() || other.isEmpty();
  }
}
