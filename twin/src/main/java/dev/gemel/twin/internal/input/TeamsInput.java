package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Team;
import dev.gemel.des.flow.Teams;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.ServerRoster;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.TeamSpec;
import dev.gemel.twin.model.TeamsSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The teams of a station: how many servers each has on duty, or who serves what at all. */
public final class TeamsInput extends InputKind<TeamsSpec, TeamsInput.Staffed, Teams> {
  /** Teams over a horizon, and the numbers of servers that are reported of them. */
  public record Staffed(Teams teams, Map<String, Double> counts) {}

  TeamsInput() {
    super(Scope.STATION, "teams", Unit.COUNT);
  }

  @Override
  public ByClass<TeamsSpec> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).teams(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Staffed> id, TeamsSpec spec) {
    return spec.given().isEmpty() ? new SkillLearner(model, id) : new Learner(model, id, spec);
  }

  @Override
  Posterior<Staffed> posterior(
      InputId<Staffed> id, TeamsSpec spec, Context context, Supplier<Posterior<Staffed>> learned) {
    if (spec.given().isEmpty()) {
      return learned.get();
    }
    return spec.isLearned()
        ? learned
            .get()
            .map(
                (horizon, drawn) ->
                    staffed(id.owner(), spec, context, horizon, drawn.teams().teams()))
        : Posterior.certain(
            "planned", horizon -> staffed(id.owner(), spec, context, horizon, List.of()));
  }

  /** A logged capacity holds until the team's next shift; learned servers move on from it. */
  private static Staffed staffed(
      int station, TeamsSpec spec, Context context, Horizon horizon, List<Team> drawn) {
    Model model = context.model();
    ServerRoster roster = context.mirror().station(station).roster();
    List<Team> teams = new ArrayList<>();
    Map<String, Double> counts = new LinkedHashMap<>();
    for (TeamSpec team : spec.given()) {
      OptionalInt logged =
          context
                      .restaffed()
                      .contains(model.stations().get(station).name() + ".teams." + team.name())
                  && team.servers() instanceof Servers.Planned
              ? OptionalInt.empty()
              : roster.logged(team.name(), horizon.at());
      Schedule servers;
      if (team.servers() instanceof Servers.Planned plan) {
        servers = plan.over(model.zone(), horizon.at(), horizon.length());
        servers = logged.isPresent() ? servers.startingAt(logged.getAsInt()) : servers;
      } else {
        Schedule own = drawn.get(teams.size()).servers();
        double shift = logged.isPresent() ? logged.getAsInt() - own.at(0) : 0;
        servers =
            own.map(
                count ->
                    Math.max(
                        0,
                        Math.min(
                            Servers.MOST,
                            Math.rint(((Learned) team.servers()).factor() * (count + shift)))));
        counts.put(team.name(), servers.at(0));
      }
      teams.add(
          new Team(
              team.name(),
              servers.map(count -> Math.max(0, count + team.added())),
              team.skills(),
              team.longestWait()));
    }
    return new Staffed(new Teams(teams, List.of()), counts);
  }

  @Override
  public Function<Staffed, Teams> toEngine(
      InputId<Staffed> id, TeamsSpec spec, Model model, Horizon horizon) {
    return Staffed::teams;
  }

  @Override
  public @Nullable Teams inFilter(InputId<Staffed> id, TeamsSpec spec, Parameters parameters) {
    return null;
  }

  @Override
  public Function<Staffed, double[]> features(Posterior<Staffed> posterior, Horizon horizon) {
    return staffed ->
        staffed.teams.rota().isEmpty()
            ? staffed.teams.teams().stream()
                .mapToDouble(team -> team.servers().mean(horizon.length()))
                .toArray()
            : staffed.counts.values().stream().mapToDouble(count -> count).toArray();
  }

  @Override
  public Map<String, ToDoubleFunction<Staffed>> summaries(TeamsSpec spec, Model model) {
    return Map.of();
  }

  @Override
  public Map<String, Double> values(Staffed staffed) {
    return staffed.counts;
  }

  /** Learns the servers of each team that leaves them to be learned, as if it were a station. */
  private static final class Learner extends InputLearner {
    private final InputId<Staffed> id;
    private final TeamsSpec spec;
    private final List<Integer> teams;
    @Stored private List<StaffingLearner> learners;

    Learner(Model model, InputId<Staffed> id, TeamsSpec spec) {
      super(
          model,
          id,
          spec.given().stream()
              .filter(team -> team.servers() instanceof Learned)
              .map(
                  team ->
                      team.name()
                          + " "
                          + CheckpointCompatibility.terms((Learned) team.servers(), model))
              .collect(Collectors.joining("\n")));
      this.id = id;
      this.spec = spec;
      teams =
          IntStream.range(0, spec.given().size())
              .filter(i -> spec.given().get(i).servers() instanceof Learned)
              .boxed()
              .toList();
      learners =
          teams.stream()
              .map(
                  team ->
                      new StaffingLearner(
                          model,
                          InputRegistry.SERVERS.id(id.owner()),
                          (Learned) spec.given().get(team).servers(),
                          team))
              .toList();
    }

    @Override
    public void durationObserved(
        Phase phase,
        EntityHistory entity,
        double from,
        double until,
        boolean ended,
        double resolution) {
      learners.forEach(
          learner -> learner.durationObserved(phase, entity, from, until, ended, resolution));
    }

    @Override
    public void settle(double now, StationMirror station, double resolution) {
      learners.forEach(learner -> learner.settle(now, station, resolution));
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<Posterior<Staffing>> each =
          learners.stream().map(learner -> learner.posterior(at)).toList();
      into.put(
          id,
          Posterior.of(
              "servers",
              each.stream().mapToLong(Posterior::observations).min().orElseThrow(),
              horizon -> {
                List<Function<RandomStream, Staffing>> samplers =
                    each.stream().map(posterior -> posterior.sampler(horizon)).toList();
                return random ->
                    teams(samplers.stream().map(sampler -> sampler.apply(random)).toList());
              },
              horizon ->
                  teams(each.stream().map(posterior -> posterior.estimate(horizon)).toList())));
    }

    private Staffed teams(List<Staffing> drawn) {
      return new Staffed(
          new Teams(
              IntStream.range(0, spec.given().size())
                  .mapToObj(
                      team -> {
                        Staffing own =
                            teams.contains(team)
                                ? drawn.get(teams.indexOf(team))
                                : new Staffing(Schedule.constant(0), Cover.AS_PLANNED);
                        return new Team(
                            "", own.planned().map(own.cover()::serversAtFirst), List.of(), false);
                      })
                  .toList(),
              List.of()),
          Map.of());
    }
  }
}
