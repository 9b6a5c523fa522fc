package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.Model;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The chances that an arrival turns away from a station, by the number waiting there. */
public final class BalkingInput extends InputKind<Balking, double[], Schedule> {
  BalkingInput() {
    super(Scope.STATION, "balk", Unit.SHARE);
  }

  @Override
  public ByClass<Balking> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).balking(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<double[]> id, Balking balking) {
    return new Learner(model, id);
  }

  @Override
  Posterior<double[]> posterior(
      InputId<double[]> id,
      Balking balking,
      Context context,
      Supplier<Posterior<double[]>> learned) {
    double[] given = balking.chances().values().stream().mapToDouble(chance -> chance).toArray();
    return balking.isLearned() ? learned.get() : Posterior.certain("chances", horizon -> given);
  }

  @Override
  public Function<double[], Schedule> toEngine(
      InputId<double[]> id, Balking balking, Model model, Horizon horizon) {
    return chances ->
        Balking.schedule(
            balking.isLearned() ? Balking.LEARNED_STEPS : balking.chances().keySet(), chances);
  }

  /** Readings do not show who turned away, so learned balking is left out. */
  @Override
  public @Nullable Schedule inFilter(InputId<double[]> id, Balking balking, Parameters parameters) {
    return balking.isLearned() ? null : balking.schedule();
  }

  @Override
  public Function<double[], double[]> features(Posterior<double[]> posterior, Horizon horizon) {
    return chances -> chances;
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> summaries(Balking balking, Model model) {
    return balking.isLearned()
        ? labelled(Balking.LEARNED_STEPS.stream().map(String::valueOf).toList())
        : Map.of();
  }

  /** A drifting beta-binomial model for each range of queue lengths. */
  private static final class Learner extends InputLearner {
    private static final int BALKED = 1;

    private final InputId<double[]> id;

    @Stored
    private List<ShareLearner> steps =
        Balking.LEARNED_STEPS.stream()
            .map(step -> new ShareLearner(new double[] {0.75, 0.25}, true))
            .toList();

    Learner(Model model, InputId<double[]> id) {
      super(model, id, Balking.LEARNED_STEPS.toString());
      this.id = id;
    }

    @Override
    public void balkingObserved(int waiting, boolean balked, double time) {
      int step = (int) Balking.LEARNED_STEPS.stream().filter(from -> from <= waiting).count() - 1;
      steps.get(step).observe(time, balked ? BALKED : 0);
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<Posterior<double[]>> each = steps.stream().map(ShareLearner::posterior).toList();
      into.put(
          id,
          Posterior.of(
              "chances",
              each.stream().mapToLong(Posterior::observations).sum(),
              horizon ->
                  random ->
                      each.stream()
                          .mapToDouble(step -> step.sampler(horizon).apply(random)[BALKED])
                          .toArray(),
              horizon ->
                  each.stream().mapToDouble(step -> step.estimate(horizon)[BALKED]).toArray()));
    }
  }
}
