package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Which servers of a mirrored station are down, and since when the others have been up. */
public final class Machines {
  private static final int MOST = 10_000;

  /** A server that is down or up. {@code entity} is the work that a failed one holds, or empty. */
  public record ServerPeriod(String server, double since, String entity) {
    Saved save() {
      return new Saved().put("server", server).put("since", since).put("entity", entity);
    }

    static ServerPeriod restore(Saved saved) {
      return new ServerPeriod(saved.text("server"), saved.number("since"), saved.text("entity"));
    }
  }

  private final int station;
  private final List<ServerPeriod> down;
  private final List<ServerPeriod> up;
  private double lastRepair = Double.NEGATIVE_INFINITY;

  Machines(int station) {
    this.station = station;
    down = new ArrayList<>();
    up = new ArrayList<>();
  }

  Machines(Machines other) {
    station = other.station;
    down = new ArrayList<>(other.down);
    up = new ArrayList<>(other.up);
    lastRepair = other.lastRepair;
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

  /** Servers count as new when the stream begins. */
  void begin(int servers, double now) {
    up.addAll(Collections.nCopies(Math.min(MOST, servers), new ServerPeriod("", now, "")));
  }

  /** False if that server was down already. Without a name, the time picks one as chance would. */
  boolean fail(ServerPeriod outage, MirrorListener evidence) {
    if (down.size() >= MOST
        || (!outage.server.isEmpty()
            && down.stream().anyMatch(other -> other.server.equals(outage.server)))) {
      return false;
    }
    Optional<ServerPeriod> lasted =
        outage.server.isEmpty() && !up.isEmpty()
            ? Optional.of(
                up.get(
                    Math.floorMod(
                        RandomStream.derive(Double.doubleToLongBits(outage.since), 0), up.size())))
            : find(up, outage.server);
    lasted.ifPresent(
        spell -> {
          up.remove(spell);
          evidence.durationObserved(Phase.UP, station, 0, spell.since, outage.since, true);
        });
    return down.add(outage);
  }

  /** Ends this server's outage, or the oldest one if either has no name. */
  Optional<ServerPeriod> repair(String server, double now, MirrorListener evidence) {
    Optional<ServerPeriod> ended = find(down, server);
    ended.ifPresent(
        outage -> {
          down.remove(outage);
          lastRepair = now;
          if (up.size() < MOST) {
            up.add(new ServerPeriod(server, now, ""));
          }
          evidence.durationObserved(Phase.REPAIR, station, 0, outage.since, now, true);
        });
    return ended;
  }

  private static Optional<ServerPeriod> find(List<ServerPeriod> spells, String server) {
    return spells.stream()
        .filter(spell -> spell.server.equals(server))
        .findFirst()
        .or(
            () ->
                spells.stream()
                    .filter(spell -> server.isEmpty() || spell.server.isEmpty())
                    .findFirst());
  }

  Saved save() {
    return new Saved()
        .put("last_repair", lastRepair)
        .putAll("down", down, ServerPeriod::save)
        .putAll("up", up, ServerPeriod::save);
  }

  void restore(Saved saved) {
    lastRepair = saved.number("last_repair");
    saved.parts("down").forEach(spell -> down.add(ServerPeriod.restore(spell)));
    saved.parts("up").forEach(spell -> up.add(ServerPeriod.restore(spell)));
  }
}
