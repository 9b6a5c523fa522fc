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
  public record Spell(String server, double since, String entity) {
    Saved save() {
      return new Saved().put("server", server).put("since", since).put("entity", entity);
    }

    static Spell restore(Saved saved) {
      return new Spell(saved.text("server"), saved.number("since"), saved.text("entity"));
    }
  }

  private final int station;
  private final List<Spell> down;
  private final List<Spell> up;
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

  public List<Spell> down() {
    return Collections.unmodifiableList(down);
  }

  public List<Spell> up() {
    return Collections.unmodifiableList(up);
  }

  double lastRepair() {
    return lastRepair;
  }

  /** Servers count as new when the stream begins. */
  void begin(int servers, double now) {
    up.addAll(Collections.nCopies(Math.min(MOST, servers), new Spell("", now, "")));
  }

  /** False if that server was down already. Without a name, the time picks one as chance would. */
  boolean fail(Spell outage, MirrorListener evidence) {
    if (down.size() >= MOST
        || (!outage.server.isEmpty()
            && down.stream().anyMatch(other -> other.server.equals(outage.server)))) {
      return false;
    }
    Optional<Spell> lasted =
        outage.server.isEmpty() && !up.isEmpty()
            ? Optional.of(
                up.get(
                    Math.floorMod(
                        RandomStream.derive(Double.doubleToLongBits(outage.since), 0), up.size())))
            : find(up, outage.server);
    lasted.ifPresent(
        spell -> {
          up.remove(spell);
          evidence.lasted(Phase.UP, station, 0, spell.since, outage.since, true);
        });
    return down.add(outage);
  }

  /** Ends this server's outage, or the oldest one if either has no name. */
  Optional<Spell> repair(String server, double now, MirrorListener evidence) {
    Optional<Spell> ended = find(down, server);
    ended.ifPresent(
        outage -> {
          down.remove(outage);
          lastRepair = now;
          if (up.size() < MOST) {
            up.add(new Spell(server, now, ""));
          }
          evidence.lasted(Phase.REPAIR, station, 0, outage.since, now, true);
        });
    return ended;
  }

  private static Optional<Spell> find(List<Spell> spells, String server) {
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
        .putAll("down", down, Spell::save)
        .putAll("up", up, Spell::save);
  }

  void restore(Saved saved) {
    lastRepair = saved.number("last_repair");
    saved.parts("down").forEach(spell -> down.add(Spell.restore(spell)));
    saved.parts("up").forEach(spell -> up.add(Spell.restore(spell)));
  }
}
