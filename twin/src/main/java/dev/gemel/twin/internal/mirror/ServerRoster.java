package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Team;
import dev.gemel.des.flow.Units;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The servers that events have named at a station: what each serves, and how much it has in hand.
 */
public final class ServerRoster extends Stateful<ServerRoster> {
  private static final int MAX_SERVERS = 2000;

  /** A server's counts shrink by this with each service, so a skill that it has lost fades. */
  private static final double KEPT = 0.998;

  private static final double MIN_COUNT = 0.05;

  /** Services without a server's id are gathered by class, under a name that no id can have. */
  private static final String UNNAMED = "\n";

  /**
   * A server, as of its last start or end.
   *
   * @param load its services in hand
   * @param work the integral of the speed of each of those
   * @param served its recent services by class; never changed
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Server(
      String name, int team, int load, double lastActive, double work, double[] served) {
    public boolean isNamed() {
      return !name.startsWith(UNNAMED);
    }

    public boolean hasServed(int source) {
      return served[source] > MIN_COUNT;
    }
  }

  /** A capacity event of a team. */
  private record Logged(int servers, double time) {}

  private final Model model;
  private final StationSpec spec;
  private final List<TeamSpec> teams;
  private final boolean enabled;

  /** The one that was active last is at the back. */
  @Stored private KeyedRecords<Server> servers = new KeyedRecords<>(Server.class, Server::name);

  @Stored private Map<String, Logged> logged = new LinkedHashMap<>();
  @Stored private List<String> teamNames;

  ServerRoster(Model model, StationSpec spec) {
    this.model = model;
    this.spec = spec;
    teams = spec.givenTeams();
    teamNames = teams.stream().map(TeamSpec::name).toList();
    enabled =
        spec.teams() != null
            || spec.rules().concurrency().size() > 1
            || spec.timings().containsKey(Phase.WRAP_UP);
  }

  public Collection<Server> servers() {
    return servers.all();
  }

  /** How many of a team, or of all for -1, are at work or have been since a time. */
  public int active(int team, double since) {
    int named = 0;
    int unnamed = 0;
    for (Server server : servers.all()) {
      if (team < 0 || server.team == team) {
        named += server.isNamed() && (server.load > 0 || server.lastActive > since) ? 1 : 0;
        unnamed += server.isNamed() ? 0 : server.load;
      }
    }
    return named - Math.floorDiv(-unnamed, spec.rules().concurrency().size());
  }

  /** How many became idle within a period, and have never served any of these classes. */
  public int idleWithout(IntPredicate classes, double from, double until) {
    return (int)
        servers.all().stream()
            .filter(
                server ->
                    server.isNamed()
                        && server.load == 0
                        && server.lastActive > from
                        && server.lastActive <= until)
            .filter(
                server ->
                    IntStream.range(0, server.served.length)
                        .noneMatch(source -> server.hasServed(source) && classes.test(source)))
            .count();
  }

  /** A team's latest capacity event, unless its calendar has changed since. */
  public OptionalInt logged(String team, double now) {
    Logged last = logged.get(team);
    return last == null
            || (teams.get(teamNames.indexOf(team)).servers() instanceof Servers.Planned plan
                && plan.over(model.zone(), last.time, now - last.time).nextChange(0)
                    <= now - last.time)
        ? OptionalInt.empty()
        : OptionalInt.of(last.servers);
  }

  /** Returns false if no team has this name. */
  boolean log(String team, int count, double now) {
    if (teamNames.contains(team)) {
      logged.put(team, new Logged(count, now));
    }
    return teamNames.contains(team);
  }

  /** The servers on duty in all teams; empty unless that is given or logged for each. */
  OptionalInt total(double now) {
    int total = 0;
    for (int team = 0; team < teams.size(); team++) {
      OptionalInt count = logged(teamNames.get(team), now);
      if (count.isPresent()) {
        total += count.getAsInt();
      } else if (teams.get(team).servers() instanceof Servers.Planned plan) {
        total += (int) plan.over(model.zone(), now, 0).at(0);
      } else {
        return OptionalInt.empty();
      }
    }
    return OptionalInt.of(total);
  }

  /** Whether a server would take an entity of this class as soon as it is free. */
  boolean takes(String name, int source) {
    Server server = servers.get(name);
    return server == null
        || spec.teams() == null
        || (teams.isEmpty()
            ? server.hasServed(source)
            : teams.get(server.team).skill(source).filter(skill -> skill.after() == 0).isPresent());
  }

  /** Gives a service that begins its servers. */
  Stay assign(Stay stay) {
    Units units = spec.rules().units();
    if (units != null) {
      return stay.with(stay.history().with(new Assignment(-1, units.of(stay.history()), 1, 0)));
    } else if (!enabled || !stay.holdsServer()) {
      return stay;
    }
    Server before = servers.get(key(stay));
    double[] served =
        before == null ? new double[model.sources().size()] : MathArrays.scale(KEPT, before.served);
    served[stay.source()]++;
    int team = teamOf(key(stay), served);
    double work = before == null ? 0 : work(before, stay.since());
    put(new Server(key(stay), team, before == null ? 0 : before.load, stay.since(), work, served));
    double speed =
        team < 0 ? 1 : teams.get(team).skill(stay.source()).map(Team.Skill::speed).orElse(1.0);
    return stay.with(stay.history().with(new Assignment(team, 1, speed, work)));
  }

  /** A service has come onto its server, or has left it. */
  void changeLoad(Stay stay, int change, double now) {
    Server it = stay.history().assignment() == null ? null : servers.get(key(stay));
    if (it != null) {
      put(
          new Server(
              it.name, it.team, Math.max(0, it.load + change), now, work(it, now), it.served));
    }
  }

  /** The entity of a service, with the mean speed that it has had up to now. */
  EntityHistory asServed(Stay stay, double now) {
    Assignment given = stay.history().assignment();
    Server server =
        given == null || !spec.rules().slowsWhenShared() ? null : servers.get(key(stay));
    if (given == null || server == null || !server.isNamed() || now <= stay.since()) {
      return stay.history();
    }
    double shared = (work(server, now) - given.workBefore()) / (now - stay.since());
    return stay.history()
        .with(
            new Assignment(
                given.team(), 1, given.speed() * (shared > 0 ? shared : 1), given.workBefore()));
  }

  /** Must follow a restore. Returns the current index of each saved team, or -1. */
  IntUnaryOperator renumber(Renumbering renumbering) {
    List<String> saved = teamNames;
    teamNames = teams.stream().map(TeamSpec::name).toList();
    logged.keySet().retainAll(teamNames);
    servers.update(
        old -> {
          double[] served = Renumbering.unbox(renumbering.bySource(i -> old.served[i], () -> 0.0));
          return Optional.of(
                  new Server(
                      old.name,
                      teamOf(old.name, served),
                      old.load,
                      old.lastActive,
                      old.work,
                      served))
              .filter(kept -> enabled);
        });
    return team -> team < 0 ? -1 : teamNames.indexOf(saved.get(team));
  }

  private void put(Server server) {
    servers.remove(server.name);
    servers.put(server);
    servers.limit(MAX_SERVERS);
  }

  private String key(Stay stay) {
    return stay.server().isEmpty()
        ? UNNAMED + model.sources().get(stay.source()).name()
        : stay.server();
  }

  private double work(Server server, double now) {
    List<Double> speeds = spec.rules().concurrency();
    return server.load == 0
        ? 0
        : server.work
            + (now - server.lastActive) * speeds.get(Math.min(server.load, speeds.size()) - 1);
  }

  /** The team that claims it, or else the narrowest of those that account for most of its work. */
  private int teamOf(String server, double[] served) {
    int best = -1;
    double bestScore = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < teams.size(); i++) {
      TeamSpec team = teams.get(i);
      double score =
          team.members().contains(server)
              ? Double.MAX_VALUE
              : team.claims(server) ? 1e9 + team.name().length() : 0;
      for (Team.Skill skill : team.skills()) {
        score += score < 1e9 ? served[skill.source()] - MIN_COUNT : 0;
      }
      if (score > bestScore) {
        best = i;
        bestScore = score;
      }
    }
    return best;
  }
}
