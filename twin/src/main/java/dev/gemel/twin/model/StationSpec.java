package dev.gemel.twin.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.des.internal.Internal;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Servers that share a queue.
 *
 * @param timings the phases that it has, the service among them
 * @param byClass whether learned inputs may differ by class
 */
public record StationSpec(
    String name,
    Servers servers,
    Map<Phase, ByClass<Timing>> timings,
    ByClass<Routing> to,
    Rules rules,
    @Nullable Balking balking,
    boolean byClass,
    @Internal @Nullable TeamsSpec teams,
    @Internal Map<FollowUp.Kind, FollowUp> followUps,
    @Internal MachineSpec machines) {
  /**
   * Where teams are given, {@code servers} is only their largest sum, or says that it is unknown.
   */
  @Internal
  public StationSpec {}

  public StationSpec(
      String name,
      Servers servers,
      Map<Phase, ByClass<Timing>> timings,
      ByClass<Routing> to,
      Rules rules,
      @Nullable Balking balking,
      boolean byClass) {
    this(name, servers, timings, to, rules, balking, byClass, null, Map.of(), MachineSpec.NONE);
  }

  /** A station with the usual rules. Without patience nobody abandons it. */
  public StationSpec(
      String name, Servers servers, Timing service, @Nullable Timing patience, Routing to) {
    this(
        name,
        servers,
        patience == null
            ? Map.of(Phase.SERVICE, ByClass.all(service))
            : new EnumMap<>(
                Map.of(Phase.SERVICE, ByClass.all(service), Phase.PATIENCE, ByClass.all(patience))),
        ByClass.all(to),
        Rules.USUAL,
        null,
        true);
  }

  public StationSpec with(Phase phase, Timing forAll) {
    Map<Phase, ByClass<Timing>> all = new EnumMap<>(timings);
    all.put(phase, ByClass.all(forAll));
    return new StationSpec(
        name, servers, all, to, rules, balking, byClass, teams, followUps, machines);
  }

  public StationSpec with(Rules.Builder other) {
    return new StationSpec(
        name, servers, timings, to, other.build(), balking, byClass, teams, followUps, machines);
  }

  /** Null if the class has no such phase here. */
  public @Nullable Timing timing(Phase phase, int source) {
    ByClass<Timing> all = timings.get(phase);
    return all == null ? null : all.of(source);
  }

  public boolean isUnlimited() {
    return servers.equals(new Servers.Fixed(Station.UNLIMITED));
  }

  public Routing to(int source) {
    return requireNonNull(to.of(source));
  }

  /** A phase's key in a model file, and in the name of its input. */
  public static String key(Phase phase) {
    return (phase.isByClass() ? "" : "breakdowns.") + phase.name().toLowerCase(Locale.ROOT);
  }

  @Internal
  public List<TeamSpec> givenTeams() {
    return teams == null ? List.of() : teams.given();
  }

  @Internal
  public boolean breaksDown() {
    return timings.containsKey(Phase.REPAIR);
  }

  /** Its largest number of servers; 1 if they are learned. */
  @Internal
  public int mostServers() {
    return servers instanceof Servers.Planned planned ? planned.most() : 1;
  }

  /** Whether the server decides how fast a service goes. */
  @Internal
  public boolean hasSpeeds() {
    return rules.slowsWhenShared()
        || givenTeams().stream()
            .flatMap(team -> team.skills().stream())
            .anyMatch(skill -> skill.speed() != 1);
  }

  /** Whether the model turns a drawn duration of this phase into another before it is observed. */
  @Internal
  public boolean rescales(Phase phase, Timing timing) {
    return timing.terms().hasGivenEffect()
        || timing.terms().hasClock()
        || (phase == Phase.SERVICE && hasSpeeds());
  }

  /** All that its inputs and rules depend on. */
  @Internal
  public Stream<Covariate> covariates() {
    return Stream.concat(
        timings.values().stream()
            .flatMap(ByClass::values)
            .flatMap(timing -> timing.terms().covariates()),
        to.values().flatMap(Routing::covariates));
  }
}
