package dev.gemel.twin.mirror;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Servers;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The servers of a mirrored station: how many are on duty, as far as is known, and which are down.
 */
public final class Duty {
  /** A failed server. {@code entity} is the work that it holds, or empty. */
  public record Outage(String server, double since, String entity) {}

  private final Servers planned;
  private final ZoneId zone;
  private final List<Outage> outages;
  private int logged = -1;
  private double counted = Double.NaN;
  private double serverTime;

  Duty(Servers planned, ZoneId zone) {
    this.planned = planned;
    this.zone = zone;
    outages = new ArrayList<>();
  }

  Duty(Duty other) {
    planned = other.planned;
    zone = other.zone;
    outages = new ArrayList<>(other.outages);
    logged = other.logged;
    counted = other.counted;
    serverTime = other.serverTime;
  }

  /** The value of the latest capacity event. */
  public OptionalInt logged() {
    return logged < 0 ? OptionalInt.empty() : OptionalInt.of(logged);
  }

  /** Whether the number on duty comes from the model or from events, and is no estimate. */
  public boolean isKnown() {
    return logged >= 0 || !(planned instanceof Learned);
  }

  public List<Outage> outages() {
    return Collections.unmodifiableList(outages);
  }

  void log(int servers) {
    logged = servers;
  }

  /** Notes a failure; false if that server was down already. */
  boolean fail(Outage outage) {
    boolean known =
        !outage.server.isEmpty()
            && outages.stream().anyMatch(other -> other.server.equals(outage.server));
    return !known && outages.size() < 10_000 && outages.add(outage);
  }

  /** Ends this server's outage, or the oldest one if either has no name. */
  Optional<Outage> repair(String server) {
    Optional<Outage> ended =
        outages.stream()
            .filter(outage -> outage.server.equals(server))
            .findFirst()
            .or(
                () ->
                    outages.stream()
                        .filter(outage -> server.isEmpty() || outage.server.isEmpty())
                        .findFirst());
    ended.ifPresent(outages::remove);
    return ended;
  }

  /** Adds the server time up to now, during which {@code busy} servers were at work. */
  void count(double now, int busy) {
    serverTime = serverTime(now, busy);
    counted = now;
  }

  double serverTime(double now, int busy) {
    double seconds = now - counted;
    return seconds > 0 ? serverTime + seconds * meanOnDuty(seconds, busy) : serverTime;
  }

  private double meanOnDuty(double seconds, int busy) {
    if (logged >= 0) {
      return Math.max(logged, busy);
    }
    if (planned instanceof Servers.Fixed fixed) {
      return fixed.count() == Station.UNLIMITED ? 0 : Math.max(fixed.count(), busy);
    }
    return planned instanceof Servers.Daily daily
        ? daily.over(zone, counted, seconds).map(count -> Math.max(count, busy)).mean(seconds)
        : 0;
  }
}
