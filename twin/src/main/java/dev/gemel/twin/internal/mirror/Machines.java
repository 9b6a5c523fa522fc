package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.plant.MachineObservation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which servers of a mirrored station are down, and since when the others have been up. Up periods
 * are on a clock that falls behind the real one while servers do not age.
 */
public final class Machines extends Stateful<Machines> {
  private static final int MAX_SERVERS = 10_000;

  /** A server that is down or up. {@code entity} is the work that a failed one holds, or empty. */
  public record ServerPeriod(String server, double since, String entity) {}

  private final int station;
  @Stored private List<ServerPeriod> down = new ArrayList<>();
  @Stored private List<ServerPeriod> up = new ArrayList<>();
  @Stored private double lastRepair = Double.NEGATIVE_INFINITY;

  /** How far that clock was behind at the time {@code counted}, and its rate since. */
  @Stored(optional = true)
  private double behind;

  @Stored(optional = true)
  private double counted;

  @Stored(optional = true)
  private double rate = 1;

  /** The server time under repair, up to the time {@code counted}. */
  @Stored(optional = true)
  private double downTime;

  /** Whether a failure has ever been reported. */
  @Stored(optional = true)
  private boolean reported;

  Machines(int station) {
    this.station = station;
  }

  public List<ServerPeriod> down() {
    return Collections.unmodifiableList(down);
  }

  public List<ServerPeriod> up() {
    return Collections.unmodifiableList(up);
  }

  public boolean reportsFailures() {
    return reported || !down.isEmpty() || Double.isFinite(lastRepair);
  }

  /** What the clock of up periods reads at a time. */
  public double clock(double now) {
    return now - behind - (1 - rate) * (now - counted);
  }

  /** From now on, this share of the servers that are up age. */
  void age(double now, double share) {
    if (share != rate) {
      countUntil(now);
      rate = share;
    }
  }

  double downTime(double now) {
    return downTime + (counted == 0 ? 0 : down.size() * (now - counted));
  }

  private void countUntil(double now) {
    behind = now - clock(now);
    downTime = downTime(now);
    counted = now;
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

  /** Censors the services that may be on a server, so that its stop is not learned as service. */
  List<Stay> interrupt(String server, double now, Stays serving, MirrorListener listener) {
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
    return affected;
  }

  /** Returns false if that server was down already. */
  boolean fail(String server, double now, int onDuty, Stays serving, MirrorListener listener) {
    List<Stay> affected = interrupt(server, now, serving, listener);
    countUntil(now);
    reported = true;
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
    listener.machineObserved(station, new MachineObservation.Failed(server), now);
    if (ended != null) {
      up.remove(ended);
      listener.durationObserved(
          Phase.UP, station, EntityHistory.NOBODY, ended.since, clock(now), true);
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
    countUntil(now);
    down.remove(outage);
    listener.machineObserved(station, new MachineObservation.Repaired(outage.server), now);
    lastRepair = now;
    if (up.size() < MAX_SERVERS) {
      up.add(new ServerPeriod(server, clock(now), ""));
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
