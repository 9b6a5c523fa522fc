package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.internal.entity.DurationEffect;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.DurationTerms;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The durations of one phase at a station. */
public final class DurationInput extends TimingInput<Durations> {
  /** How far back a given clock reaches, for durations that are under way. */
  static final double LOOK_BACK = 60 * 86_400;

  private final Phase phase;

  DurationInput(Phase phase) {
    super(Scope.STATION, StationSpec.key(phase), Unit.SECONDS);
    this.phase = phase;
  }

  @Override
  public ByClass<Timing> declared(Model model, int owner) {
    return model.stations().get(owner).timings().getOrDefault(phase, new ByClass<>(null, Map.of()));
  }

  /**
   * One learner serves all classes, so that they borrow from each other. Regressions come after it.
   */
  @Override
  List<InputLearner> learners(Model model, int owner) {
    StationSpec station = model.stations().get(owner);
    ByClass<Timing> timings = declared(model, owner);
    List<Timing> learned = timings.values().filter(InputKind::isLearned).toList();
    List<InputLearner> learners = new ArrayList<>();
    if (learned.stream().anyMatch(timing -> !station.rescales(phase, timing))) {
      learners.add(learner(model, id(owner), learned.get(0)));
    }
    forEach(
        model,
        owner,
        (id, timing) -> {
          if (timing instanceof Learned learn
              && (station.rescales(phase, learn) || !learn.terms().regressors().isEmpty())
              && (id.source() == InputId.ALL
                  || !(timings.usual() instanceof Learned usual
                      && learn.with(usual.factor(), learn.terms()).equals(usual)))) {
            learners.add(new DurationRegressionLearner(model, id, phase, learn));
          }
        });
    if (!learned.isEmpty() && (phase == Phase.SERVICE || phase == Phase.PATIENCE)) {
      learners.add(new CountedDurationLearner(model, id(owner), phase, (Learned) learned.get(0)));
    } else if (!learned.isEmpty()
        && phase == Phase.UP
        && !station.machines().hazardSignals().isEmpty()) {
      learners.add(
          new HazardLearner(model, id(owner), (Learned) learned.get(0), station.machines()));
    }
    return learners;
  }

  @Override
  InputLearner learner(Model model, InputId<TimeScaledDurations> id, Timing timing) {
    return new PhaseLearner(model, id, phase, (Learned) timing);
  }

  @Override
  public Function<TimeScaledDurations, Durations> toEngine(
      InputId<TimeScaledDurations> id, Timing timing, Model model, Horizon horizon) {
    DurationTerms terms = timing.terms();
    DurationClock absolute =
        terms.clock(model.zone(), horizon.at() - LOOK_BACK, horizon.at() + horizon.length());
    DurationClock clock = absolute == null ? null : absolute.from(horizon.at());
    double[] starts = horizon.starts();
    return value -> {
      double[] scales = value.speed();
      Arrays.setAll(scales, i -> 1 / scales[i]);
      TimeScaledDurations.Dependence learned = value.dependence();
      return new Durations(
          value.base(),
          Schedule.steps(starts, scales),
          terms.hasGivenEffect()
              ? new GivenEffect(terms, model.slots(), horizon.at(), learned.effect())
              : learned.effect(),
          clock == null ? learned.clock() : clock);
    };
  }

  @Override
  public Map<String, Double> values(TimeScaledDurations value) {
    return value.dependence().effects();
  }

  /** The given terms, on top of any learned effect. */
  private record GivenEffect(
      DurationTerms terms, Slots slots, double origin, @Nullable DurationEffect learned)
      implements DurationEffect {
    @Override
    public double factor(Covariates entity, double start) {
      return terms.factor(entity, origin + start, slots)
          * (learned == null ? 1 : learned.factor(entity, start));
    }

    @Override
    public double offset(Covariates entity) {
      return terms.offset(entity);
    }
  }

  @Override
  public Durations inFilter(InputId<TimeScaledDurations> id, Timing timing, Parameters parameters) {
    return Durations.of(parameters.distribution(id, timing));
  }
}
