package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The durations of one phase at a station. */
public final class DurationInput extends TimingInput<Durations> {
  private final Phase phase;

  DurationInput(Phase phase) {
    super(Scope.STATION, StationSpec.key(phase), Unit.SECONDS);
    this.phase = phase;
  }

  @Override
  public ByClass<Timing> declared(Model model, int owner) {
    return model.stations().get(owner).timings().getOrDefault(phase, new ByClass<>(null, Map.of()));
  }

  /** One learner serves all classes, so that they borrow from each other. */
  @Override
  List<InputLearner> learners(Model model, int owner) {
    return declared(model, owner)
        .values()
        .filter(InputKind::isLearned)
        .limit(1)
        .map(first -> learner(model, id(owner), first))
        .toList();
  }

  @Override
  InputLearner learner(Model model, InputId<TimeScaledDurations> id, Timing timing) {
    return new PhaseLearner(model, id, phase, (Learned) timing);
  }

  @Override
  public Function<TimeScaledDurations, Durations> toEngine(
      Timing timing, Model model, Horizon horizon) {
    double[] starts = horizon.starts();
    return value -> {
      double[] scales = value.speed();
      Arrays.setAll(scales, i -> 1 / scales[i]);
      return new Durations(value.base(), Schedule.steps(starts, scales));
    };
  }

  @Override
  public Durations inFilter(InputId<TimeScaledDurations> id, Timing timing, Parameters parameters) {
    return Durations.of(parameters.distribution(id, timing));
  }
}
