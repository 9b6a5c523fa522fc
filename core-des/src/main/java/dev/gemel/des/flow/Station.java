package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Servers that share one queue.
 *
 * @param cover turns each step of {@code servers} into a number, which may depend on the queue
 * @param balking the chance that an arrival who would have to wait is lost, by the number waiting
 */
public record Station(
    String name,
    Schedule servers,
    Cover cover,
    Map<Phase, ByClass<Durations>> durations,
    ByClass<Routes> to,
    Rules rules,
    @Nullable Schedule balking,
    @Internal @Nullable Teams teams,
    @Internal Retrials retrials,
    @Internal Machinery machinery) {
  /** A number of servers or waiting places that is never reached. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  @Internal
  public Station {
    if (!durations.containsKey(Phase.SERVICE)
        || (durations.containsKey(Phase.UP) || machinery.wear() != null)
            != durations.containsKey(Phase.REPAIR)) {
      throw new IllegalArgumentException(
          name + " needs a service time, and a repair time if it fails");
    }
    if (durations.containsKey(Phase.REPAIR) && servers.max() >= UNLIMITED) {
      throw new IllegalArgumentException(name + " needs a limited number of servers to break down");
    }
  }

  public Station(
      String name,
      Schedule servers,
      Cover cover,
      Map<Phase, ByClass<Durations>> durations,
      ByClass<Routes> to,
      Rules rules,
      @Nullable Schedule balking) {
    this(name, servers, cover, durations, to, rules, balking, null, Retrials.NONE, Machinery.NONE);
  }

  /** A station with unlimited waiting places, patient entities and reliable servers. */
  public Station(String name, Schedule servers, Durations service, Routes to) {
    this(
        name,
        servers,
        Cover.AS_PLANNED,
        Map.of(Phase.SERVICE, ByClass.all(service)),
        ByClass.all(to),
        Rules.USUAL,
        null);
  }

  boolean has(Phase phase) {
    return durations.containsKey(phase);
  }

  /** Null if the class has no such phase here. */
  public @Nullable Durations durations(Phase phase, int source) {
    ByClass<Durations> all = durations.get(phase);
    return all == null ? null : all.of(source);
  }

  public Station with(Phase phase, Durations forAll) {
    return with(phase, ByClass.all(forAll));
  }

  public Station with(Phase phase, ByClass<Durations> byClass) {
    return with(Map.of(phase, byClass));
  }

  private Station with(Map<Phase, ByClass<Durations>> changed) {
    Map<Phase, ByClass<Durations>> all = new EnumMap<>(durations);
    all.putAll(changed);
    return new Station(name, servers, cover, all, to, rules, balking, teams, retrials, machinery);
  }

  public Station with(Rules.Builder other) {
    return new Station(
        name, servers, cover, durations, to, other.build(), balking, teams, retrials, machinery);
  }

  /** Work on a server that fails goes on after the repair. */
  public Station withBreakdowns(Distribution up, Distribution repair) {
    return with(
        Map.of(
            Phase.UP,
            ByClass.all(Durations.of(up)),
            Phase.REPAIR,
            ByClass.all(Durations.of(repair))));
  }

  public Station withRoutes(ByClass<Routes> byClass) {
    return new Station(
        name, servers, cover, durations, byClass, rules, balking, teams, retrials, machinery);
  }

  public Station withBalking(Schedule chances) {
    return new Station(
        name, servers, cover, durations, to, rules, chances, teams, retrials, machinery);
  }

  @Internal
  public Station withTeams(Teams others) {
    return new Station(
        name,
        others.rota().isEmpty() ? others.total() : servers,
        others.rota().isEmpty() ? Cover.AS_PLANNED : cover,
        durations,
        to,
        rules,
        balking,
        others,
        retrials,
        machinery);
  }

  @Internal
  public Station withRetrials(Retrials others) {
    return new Station(
        name, servers, cover, durations, to, rules, balking, teams, others, machinery);
  }

  /** The same with servers that never fail. */
  @Internal
  public Station withoutBreakdowns() {
    Map<Phase, ByClass<Durations>> rest = new EnumMap<>(durations);
    rest.keySet().removeIf(phase -> !phase.isByClass());
    return new Station(
        name, servers, cover, rest, to, rules, balking, teams, retrials, machinery.withoutWear());
  }

  Station withServers(Schedule planned) {
    return new Station(
        name, planned, Cover.AS_PLANNED, durations, to, rules, balking, teams, retrials, machinery);
  }

  /** How many servers it has at its largest shift; 0 if they are unlimited. */
  int machines() {
    double most = servers.map(cover::serversAtFirst).max();
    return most >= UNLIMITED ? 0 : Math.max((int) most, machinery.machines());
  }

  /** Servers that have several services at once are told apart, as one team if there are none. */
  boolean hasTeams() {
    return teams != null || rules.concurrency().size() > 1;
  }

  /** Whether anything here depends on more than an entity's class. */
  boolean readsEntities() {
    for (ByClass<Durations> phase : durations.values()) {
      if (phase.anyMatch(each -> each.effect() != null)) {
        return true;
      }
    }
    return rules.units() != null
        || !retrials.equals(Retrials.NONE)
        || to.anyMatch(routes -> routes.chooser != null);
  }

  Station withDistributions(UnaryOperator<Distribution> change) {
    Map<Phase, ByClass<Durations>> changed = new EnumMap<>(durations);
    changed.replaceAll(
        (phase, all) ->
            all.map(
                old ->
                    new Durations(
                        change.apply(old.base()), old.scale(), old.effect(), old.clock())));
    return with(changed);
  }

  /** The services that it can have at once, for a value of the schedule. */
  int servers(double planned, double backlog) {
    int count = cover.rule().servers(planned, backlog);
    return count == UNLIMITED
        ? count
        : Math.max(0, count + rules.added()) * rules.concurrency().size();
  }
}
