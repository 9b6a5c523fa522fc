package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.survival.CensoredTime;
import dev.gemel.inference.internal.survival.KaplanMeierPosterior;
import dev.gemel.inference.internal.survival.ObservationWindow;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The chance and the delay of a redial, of a return, or of the arrival for an appointment. */
public final class FollowUpInput extends InputKind<FollowUp, DefectiveDuration, DefectiveDuration> {
  private static final int WINDOW = 5000;

  /** What never came is censored at this time, beyond all that did. */
  private static final double NEVER = Double.MAX_VALUE;

  private final FollowUp.Kind kind;

  FollowUpInput(FollowUp.Kind kind) {
    super(kind == FollowUp.Kind.APPOINTMENT ? Scope.SOURCE : Scope.STATION, kind.key, Unit.SECONDS);
    this.kind = kind;
  }

  @Override
  public ByClass<FollowUp> declared(Model model, int owner) {
    return new ByClass<>(kind.at(model, owner), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<DefectiveDuration> id, FollowUp spec) {
    return new Learner(model, id, kind, spec);
  }

  @Override
  Posterior<DefectiveDuration> posterior(
      InputId<DefectiveDuration> id,
      FollowUp spec,
      Context context,
      Supplier<Posterior<DefectiveDuration>> learned) {
    Distribution delay = spec.delay();
    return delay == null
        ? learned.get()
        : Posterior.certain("given", horizon -> new DefectiveDuration(spec.chance(), delay));
  }

  @Override
  public Function<DefectiveDuration, DefectiveDuration> toEngine(
      InputId<DefectiveDuration> id, FollowUp spec, Model model, Horizon horizon) {
    return value -> value;
  }

  @Override
  public @Nullable DefectiveDuration inFilter(
      InputId<DefectiveDuration> id, FollowUp spec, Parameters parameters) {
    return null;
  }

  @Override
  public Function<DefectiveDuration, double[]> features(
      Posterior<DefectiveDuration> posterior, Horizon horizon) {
    double scale = Math.sqrt(posterior.estimate(horizon).delay().variance()) + 1;
    return value -> new double[] {value.chance(), value.delay().mean() / scale};
  }

  @Override
  public Map<String, ToDoubleFunction<DefectiveDuration>> summaries(FollowUp spec, Model model) {
    boolean appointment = kind == FollowUp.Kind.APPOINTMENT;
    return Map.of(
        MEAN,
        value -> value.delay().mean(),
        appointment ? "no_show" : "chance",
        value -> appointment ? 1 - value.chance() : value.chance());
  }

  /**
   * A Kaplan-Meier posterior. One made-up case of each outcome gives the chance a uniform prior.
   */
  private static final class Learner extends InputLearner {
    private final InputId<DefectiveDuration> id;
    private final FollowUp.Kind kind;
    private final FollowUp spec;

    /** Each row is the start, the delay, and 1 if it came. */
    @Stored private ObservationWindow window = new ObservationWindow(3, WINDOW);

    Learner(Model model, InputId<DefectiveDuration> id, FollowUp.Kind kind, FollowUp spec) {
      super(
          model,
          id,
          CheckpointCompatibility.fingerprint(DoubleStream.of(spec.within()))
              + (spec.same() < 0 ? "" : " " + model.attributes().get(spec.same()).name()));
      this.id = id;
      this.kind = kind;
      this.spec = spec;
    }

    @Override
    public void followedUp(FollowUp.Kind observed, double since, double delay, double time) {
      if (observed == kind) {
        window.add(
            time, new double[] {since, Math.min(NEVER, delay), Double.isFinite(delay) ? 1 : 0});
      }
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<double[]> ongoing =
          kind == FollowUp.Kind.APPOINTMENT
              ? mirror.orders().open().stream()
                  .filter(order -> order.source() == id.owner())
                  .map(order -> new double[] {order.placed(), at - order.arrives(), 0})
                  .toList()
              : mirror.station(id.owner()).retrials(kind).away().stream()
                  .map(absence -> new double[] {absence.since(), at - absence.since(), 0})
                  .toList();
      List<CensoredTime> times =
          new ArrayList<>(
              List.of(
                  new CensoredTime(kind == FollowUp.Kind.APPOINTMENT ? 0 : spec.within() / 4, true),
                  new CensoredTime(NEVER, false)));
      window.cohort(ongoing).forEach(row -> times.add(new CensoredTime(row[1], row[2] == 1)));
      KaplanMeierPosterior posterior = KaplanMeierPosterior.defective(times);
      into.put(
          id,
          Posterior.of(
              "empirical",
              window.observations(),
              horizon -> posterior::draw,
              horizon -> posterior.draw(null)));
    }
  }
}
