package dev.gemel.twin.internal.network;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Pool;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Draws flow networks over one horizon from the posteriors of their inputs. Thread-safe. */
public final class NetworkSampler {
  private static final ByClass<Function<InputDraw, ?>> NONE = new ByClass<>(null, Map.of());

  private final Model model;
  private final Horizon horizon;

  /** By the id of the input that is for all classes. */
  private final Map<InputId<?>, ByClass<Function<InputDraw, ?>>> samplers = new HashMap<>();

  private final List<Pool> pools;
  private final @Nullable PolicySampler policy;

  public NetworkSampler(ModelInputs inputs, Horizon horizon) {
    this(inputs, horizon, false);
  }

  private NetworkSampler(ModelInputs inputs, Horizon horizon, boolean estimates) {
    model = inputs.model();
    this.horizon = horizon;
    policy =
        model.policy().isEmpty()
            ? null
            : new PolicySampler(
                inputs, horizon, under -> new NetworkSampler(under, horizon, estimates));
    for (ModelInputs.Input<?, ?, ?> input : inputs.all()) {
      Function<InputDraw, ?> sampler = sampler(input, estimates);
      int source = input.id().source();
      samplers.compute(
          input.id().forClass(InputId.ALL),
          (id, others) ->
              source == InputId.ALL
                  ? ByClass.all(sampler)
                  : (others == null ? NONE : others).with(source, sampler));
    }
    pools =
        model.pools().stream()
            .map(
                pool ->
                    new Pool(
                        pool.name(),
                        pool.size().over(model.zone(), horizon.at(), horizon.length())))
            .toList();
  }

  /** The network of point estimates. */
  public static FlowNetwork estimate(ModelInputs inputs, Horizon horizon) {
    return new NetworkSampler(inputs, horizon, true).draw(new InputDraw(0));
  }

  public FlowNetwork draw(InputDraw draw) {
    return new NetworkBuilder(model) {
      @Override
      @SuppressWarnings("unchecked") // Each sampler is filed under its own kind.
      protected <S, T, U> ByClass<U> values(InputKind<S, T, U> kind, int owner) {
        return samplers.getOrDefault(kind.id(owner), NONE).map(sampler -> (U) sampler.apply(draw));
      }

      FlowNetwork network() {
        return new FlowNetwork(
            IntStream.range(0, model.sources().size()).mapToObj(this::source).toList(),
            IntStream.range(0, model.stations().size()).mapToObj(this::station).toList(),
            pools,
            policy == null ? null : policy.draw(draw.withoutFeatures()));
      }
    }.network();
  }

  private <S, T, U> Function<InputDraw, U> sampler(
      ModelInputs.Input<S, T, U> input, boolean estimate) {
    Function<T, U> toEngine = input.kind().toEngine(input.id(), input.spec(), model, horizon);
    if (estimate || !input.uncertain()) {
      U known = toEngine.apply(input.posterior().estimate(horizon));
      return draw -> known;
    }
    Function<RandomStream, T> sampler = input.posterior().sampler(horizon);
    Function<T, double[]> features = input.kind().features(input.posterior(), horizon);
    return draw -> {
      T drawn = sampler.apply(draw.stream(input.stream()));
      if (draw.features() != null) {
        draw.features().putIfAbsent(input.name(), features.apply(drawn));
      }
      return toEngine.apply(drawn);
    };
  }
}
