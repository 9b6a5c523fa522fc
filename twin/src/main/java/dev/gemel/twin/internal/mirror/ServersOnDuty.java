package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Station;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Policy;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.time.ZoneId;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** How many servers a mirrored station has on duty, as far as is known. */
public final class ServersOnDuty extends Stateful<ServersOnDuty> {
  private static final double LOOK_AHEAD = 7 * 86_400;

  private final Servers planned;
  private final int added;
  private final int concurrency;
  private final List<TeamSpec> teams;
  private final ZoneId zone;
  @Stored private int logged = -1;
  @Stored private double lastRise = Double.NEGATIVE_INFINITY;

  /** The integral of the number on duty, up to the time {@code counted}. */
  @Stored private double serverTime;

  @Stored private double counted = Double.NaN;

  /** The shift at the time {@code counted}. */
  private Shift shift = new Shift(0, Double.NEGATIVE_INFINITY);

  /** How many servers the rules in force add. */
  private int byRules;

  private boolean ruled;

  private record Shift(int servers, double end) {}

  ServersOnDuty(StationSpec spec, ZoneId zone) {
    planned = spec.servers();
    added = spec.rules().added() + spec.givenTeams().stream().mapToInt(TeamSpec::added).sum();
    this.zone = zone;
    concurrency = spec.rules().concurrency().size();
    teams = spec.givenTeams();
  }

  /** The value of the latest capacity event. */
  public OptionalInt logged() {
    return logged < 0 ? OptionalInt.empty() : OptionalInt.of(logged);
  }

  /** Whether the number on duty comes from the model or from events, rather than being learned. */
  public boolean isKnown() {
    return logged >= 0 || !(planned instanceof Learned);
  }

  /** The number at the time counted; unlimited if it is not known. */
  public int servers() {
    return logged >= 0
        ? logged
        : shift.servers == Station.UNLIMITED ? shift.servers : Math.max(0, shift.servers + byRules);
  }

  /** A number that the busy servers cannot exceed. Rules are never obeyed to the second. */
  int bound() {
    return ruled && logged < 0 ? Station.UNLIMITED : servers();
  }

  public int byRules() {
    return byRules;
  }

  /** Says that some rule may change its servers. */
  ServersOnDuty ruledBy(Policy policy, StationSpec spec) {
    ruled =
        Stream.of("servers", "add_servers", "teams")
            .anyMatch(
                key ->
                    policy.values(-1, "stations." + spec.name() + "." + key).findAny().isPresent());
    return this;
  }

  /** Takes the station as the rules in force make it. */
  void overrule(StationSpec under, double now) {
    ServersOnDuty other = new ServersOnDuty(under, zone);
    int before = byRules;
    byRules = other.added - added;
    if (ruled
        && shiftAt(now).servers != Station.UNLIMITED
        && other.shiftAt(now).servers != Station.UNLIMITED) {
      byRules = other.shiftAt(now).servers - shiftAt(now).servers;
    }
    lastRise = byRules > before ? now : lastRise;
  }

  double shiftEnd() {
    return shift.end;
  }

  /** When more servers last came on duty. */
  double lastRise() {
    return lastRise;
  }

  void log(int servers) {
    lastRise = servers > servers() ? counted : lastRise;
    logged = servers;
  }

  /** Starts the integral, if it has not started. */
  void begin(double now) {
    if (Double.isNaN(counted)) {
      counted = now;
      shift = shiftAt(now);
    }
  }

  /** Adds the server time up to now, during which {@code busy} servers were at work. */
  void count(double now, int busy) {
    begin(now);
    while (counted < now) {
      double until = Math.min(now, shift.end);
      serverTime +=
          servers() == Station.UNLIMITED
              ? 0
              : (until - counted) * Math.max((double) servers() * concurrency, busy);
      counted = until;
      if (until == shift.end) {
        Shift next = shiftAt(until);
        lastRise = next.servers > shift.servers ? until : lastRise;
        logged = next.servers == shift.servers ? logged : -1;
        shift = next;
      }
    }
  }

  double serverTime(double now, int busy) {
    ServersOnDuty later = copy();
    later.count(now, busy);
    return later.serverTime;
  }

  private Shift shiftAt(double time) {
    if (!(planned instanceof Servers.Planned plan) || plan.most() == Station.UNLIMITED) {
      return new Shift(Station.UNLIMITED, Double.POSITIVE_INFINITY);
    }
    Schedule ahead =
        teams.stream()
            .map(team -> ((Servers.Planned) team.servers()).over(zone, time, LOOK_AHEAD))
            .reduce((a, b) -> a.combine(b, Double::sum))
            .orElseGet(() -> plan.over(zone, time, LOOK_AHEAD));
    return new Shift(
        Math.max(0, (int) ahead.at(0) + added),
        plan instanceof Servers.Fixed && teams.isEmpty()
            ? Double.POSITIVE_INFINITY
            : Math.rint(time + Math.min(LOOK_AHEAD, ahead.nextChange(0))));
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    shift = Double.isNaN(counted) ? shift : shiftAt(counted);
  }
}
