package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Machinery;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.degradation.WearLearner.Lives;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.WearSpec;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** How long a station's machines last until they wear out. */
public final class WearInput extends InputKind<WearSpec, Lives, Machinery.Wear> {
  /** Begins the name under which a machine's remaining life is reported, in seconds. */
  public static final String REMAINING = "remaining life of ";

  private static final int MAX_FEATURES = 4;

  WearInput() {
    super(Scope.STATION, "breakdowns.wear", Unit.SECONDS);
  }

  @Override
  public ByClass<WearSpec> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).machines().wear(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Lives> id, WearSpec wear) {
    return new FleetWearLearner(model, id, wear);
  }

  @Override
  Posterior<Lives> posterior(
      InputId<Lives> id, WearSpec wear, Context context, Supplier<Posterior<Lives>> learned) {
    double factor = wear.life().factor();
    return learned
        .get()
        .map(
            (horizon, lives) -> {
              Map<String, ToDoubleFunction<RandomStream>> remaining =
                  new HashMap<>(lives.remaining());
              remaining.replaceAll((name, left) -> random -> factor * left.applyAsDouble(random));
              return new Lives(lives.life().rescaled(factor, 0), remaining, lives.key());
            });
  }

  @Override
  public Function<Lives, Machinery.Wear> toEngine(
      InputId<Lives> id, WearSpec wear, Model model, Horizon horizon) {
    return lives -> new Machinery.Wear(lives.life(), lives.remaining());
  }

  /** The filter knows of wear only through the failures that are reported. */
  @Override
  public Machinery.Wear inFilter(InputId<Lives> id, WearSpec wear, Parameters parameters) {
    return new Machinery.Wear(new Constant(1e12), Map.of());
  }

  /** The mean life, and the shortest of those that remain. */
  @Override
  public Function<Lives, double[]> features(Posterior<Lives> posterior, Horizon horizon) {
    return lives ->
        DoubleStream.concat(
                DoubleStream.of(Math.log(lives.life().mean())),
                values(lives).values().stream()
                    .mapToDouble(left -> Math.min(left, 2 * horizon.length()))
                    .sorted()
                    .limit(MAX_FEATURES - 1))
            .toArray();
  }

  @Override
  public Map<String, ToDoubleFunction<Lives>> summaries(WearSpec wear, Model model) {
    return Map.of(MEAN, lives -> Math.min(1e12, lives.life().mean()));
  }

  @Override
  public Map<String, Double> values(Lives lives) {
    Map<String, Double> values = new TreeMap<>();
    RandomStream random = RandomStream.of(lives.key());
    new TreeMap<>(lives.remaining())
        .forEach((name, left) -> values.put(REMAINING + name, left.applyAsDouble(random)));
    return values;
  }
}
