package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.ServersOnDuty;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The number of servers on duty at a station. */
public final class ServersInput extends InputKind<Servers, Staffing, Staffing> {
  ServersInput() {
    super(Scope.STATION, "servers", Unit.COUNT);
  }

  @Override
  public ByClass<Servers> declared(Model model, int owner) {
    StationSpec spec = model.stations().get(owner);
    // Given teams bring their own servers.
    return ByClass.all(spec.givenTeams().isEmpty() ? spec.servers() : new Servers.Fixed(0));
  }

  @Override
  InputLearner learner(Model model, InputId<Staffing> id, Servers servers) {
    return new StaffingLearner(model, id, (Learned) servers, StaffingLearner.ALL_TEAMS);
  }

  /** A logged capacity holds until the model's next shift; learned staffing moves on from it. */
  @Override
  Posterior<Staffing> posterior(
      InputId<Staffing> id,
      Servers servers,
      Context context,
      Supplier<Posterior<Staffing>> learned) {
    ServersOnDuty duty = context.mirror().station(id.owner()).duty();
    OptionalInt logged = duty.logged();
    if (servers instanceof Servers.Planned plan) {
      Model model = context.model();
      boolean overruled = context.restaffed().contains(model.stations().get(id.owner()).name());
      return Posterior.certain(
          "planned",
          horizon -> {
            Schedule planned = plan.over(model.zone(), horizon.at(), horizon.length());
            return new Staffing(
                logged.isPresent() && !overruled
                    ? planned.startingAt(usual(duty, (int) planned.at(0)))
                    : planned,
                Cover.AS_PLANNED);
          });
    }
    double factor = ((Learned) servers).factor();
    return learned
        .get()
        .map(
            (horizon, staffing) ->
                staffing.adjusted(
                    logged.isPresent() ? usual(duty, staffing.at(0)) - staffing.at(0) : 0, factor));
  }

  /** A logged capacity, without as much of its excess over the plan as rules in force explain. */
  private static int usual(ServersOnDuty duty, int planned) {
    int logged = duty.logged().orElseThrow();
    int without = logged - duty.byRules();
    return Math.max(Math.min(logged, without), Math.min(Math.max(logged, without), planned));
  }

  @Override
  public Function<Staffing, Staffing> toEngine(
      InputId<Staffing> id, Servers servers, Model model, Horizon horizon) {
    return staffing -> staffing;
  }

  /** The filter sets planned servers step by step. */
  @Override
  public Staffing inFilter(InputId<Staffing> id, Servers servers, Parameters parameters) {
    return new Staffing(
        Schedule.constant(isLearned(servers) ? parameters.servers(id) : 1), Cover.AS_PLANNED);
  }

  /** The mean number of servers, over the horizon and early in it, and its reciprocal. */
  @Override
  public Function<Staffing, double[]> features(Posterior<Staffing> posterior, Horizon horizon) {
    double[] starts = horizon.starts();
    return staffing -> {
      double[] counts = Arrays.stream(starts).map(staffing::at).toArray();
      double mean = meanOfFirst(1, counts);
      return new double[] {mean, meanOfFirst(3, counts), 1 / (1 + mean)};
    };
  }

  @Override
  public Map<String, ToDoubleFunction<Staffing>> summaries(Servers servers, Model model) {
    return isLearned(servers) ? Map.of(MEAN, staffing -> staffing.at(0)) : Map.of();
  }
}
