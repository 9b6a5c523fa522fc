package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The chance of a set-up before a part. Where machines report their changeovers it is their number
 * over that of the parts, unless changes of class explain them. Otherwise it is 1, and the rules
 * decide.
 */
public final class ChangeoversInput extends InputKind<Rules, Double, Double> {
  ChangeoversInput() {
    super(Scope.STATION, "changeovers", Unit.SHARE);
  }

  @Override
  public ByClass<Rules> declared(Model model, int owner) {
    StationSpec spec = model.stations().get(owner);
    boolean applies =
        spec.timings().containsKey(Phase.SETUP)
            && (spec.rules().setupEach() || model.classesAt(owner).size() == 1);
    return new ByClass<>(applies ? spec.rules() : null, Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Double> id, Rules rules) {
    throw new IllegalStateException("the mirror counts changeovers");
  }

  @Override
  Posterior<Double> posterior(
      InputId<Double> id, Rules rules, Context context, Supplier<Posterior<Double>> learned) {
    MachineTracker machines = context.mirror().station(id.owner()).states();
    double chance =
        machines.reportsStates() && machines.made() > 0 && context.mirror().isSensed(id.owner())
            ? Math.min(1, ((double) machines.changeovers() + 0.5) / machines.made())
            : 1;
    return Posterior.certain("share", horizon -> chance);
  }

  @Override
  public Function<Double, Double> toEngine(
      InputId<Double> id, Rules rules, Model model, Horizon horizon) {
    return chance -> chance;
  }

  @Override
  public @Nullable Double inFilter(InputId<Double> id, Rules rules, Parameters parameters) {
    return null;
  }

  @Override
  public Function<Double, double[]> features(Posterior<Double> posterior, Horizon horizon) {
    return chance -> new double[] {chance};
  }

  @Override
  public Map<String, ToDoubleFunction<Double>> summaries(Rules rules, Model model) {
    return Map.of();
  }

  @Override
  public Map<String, Double> values(Double chance) {
    return chance < 1 ? Map.of("parts between two", 1 / chance) : Map.of();
  }
}
