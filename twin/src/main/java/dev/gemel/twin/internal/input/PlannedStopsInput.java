package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.aggregate.StopHistory;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** How many of a station's machines stand still by plan, where no calendar says so. */
public final class PlannedStopsInput extends InputKind<Learned, Schedule, Schedule> {
  PlannedStopsInput() {
    super(Scope.STATION, "planned_stops", Unit.COUNT);
  }

  @Override
  public ByClass<Learned> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).machines().plannedStops(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Schedule> id, Learned learn) {
    return new Learner(model, id);
  }

  @Override
  Posterior<Schedule> posterior(
      InputId<Schedule> id, Learned learn, Context context, Supplier<Posterior<Schedule>> learned) {
    return learned.get();
  }

  @Override
  public Function<Schedule, Schedule> toEngine(
      InputId<Schedule> id, Learned learn, Model model, Horizon horizon) {
    return stopped -> stopped;
  }

  @Override
  public @Nullable Schedule inFilter(InputId<Schedule> id, Learned learn, Parameters parameters) {
    return null;
  }

  @Override
  public Function<Schedule, double[]> features(Posterior<Schedule> posterior, Horizon horizon) {
    return stopped -> new double[] {stopped.mean(Math.max(1, horizon.length()))};
  }

  @Override
  public Map<String, ToDoubleFunction<Schedule>> summaries(Learned learn, Model model) {
    return Map.of(MEAN, stopped -> stopped.at(0));
  }

  private static final class Learner extends InputLearner {
    private static final int MAX_MACHINES = 200;

    private final InputId<Schedule> id;
    @Stored private List<String> names = new ArrayList<>();
    @Stored private List<StopHistory> histories = new ArrayList<>();

    Learner(Model model, InputId<Schedule> id) {
      super(model, id, "");
      this.id = id;
    }

    @Override
    public void machineObserved(MachineObservation observation, double now, StationMirror station) {
      if (observation instanceof MachineObservation.Planned it) {
        if (!names.contains(it.server()) && names.size() < MAX_MACHINES) {
          names.add(it.server());
          histories.add(new StopHistory());
        }
        if (names.contains(it.server())) {
          histories.get(names.indexOf(it.server())).observe(it.time(), it.stopped());
        }
      }
    }

    /** The machines draw the same random numbers, so those that stop together go on doing so. */
    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<Posterior<Schedule>> each =
          histories.stream()
              .map(
                  history ->
                      history
                          .posterior(at, model.slots())
                          .map((horizon, steps) -> Schedule.steps(steps)))
              .toList();
      Function<Function<Posterior<Schedule>, Schedule>, Schedule> total =
          own ->
              each.stream()
                  .map(own)
                  .reduce(Schedule.constant(0), (a, b) -> a.combine(b, Double::sum));
      into.put(
          id,
          Posterior.of(
              "resampled",
              each.stream().mapToLong(Posterior::observations).sum(),
              horizon ->
                  random -> {
                    RandomStream shared = random.branch(0);
                    return total.apply(machine -> machine.sampler(horizon).apply(shared.copy()));
                  },
              horizon -> total.apply(machine -> machine.estimate(horizon))));
    }
  }
}
