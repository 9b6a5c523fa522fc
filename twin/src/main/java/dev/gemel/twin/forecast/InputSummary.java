package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.internal.input.RoutingInput;
import dev.gemel.twin.internal.input.TargetShares;
import dev.gemel.twin.model.Model;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of one input.
 *
 * @param observations how many it rests on
 * @param mean draws of a duration's mean in seconds, or of a count; null for routes and balking
 * @param shares draws of the share that goes to each target, or that balks from so many waiting on
 * @param values draws of further numbers by name, such as the factor by which an attribute acts
 */
public record InputSummary(
    String family,
    long observations,
    @Nullable Draws mean,
    Map<String, Draws> shares,
    boolean doubtful,
    Map<String, Draws> values) {
  static final int DRAWS = 1000;

  /** A model with more inputs than this gets fewer draws of each. */
  private static final int MANY_INPUTS = 500;

  private static final double NEGLIGIBLE_SHARE = 0.01;

  public InputSummary(
      String family,
      long observations,
      @Nullable Draws mean,
      Map<String, Draws> shares,
      boolean doubtful) {
    this(family, observations, mean, shares, doubtful, Map.of());
  }

  /** Every input of the model that is random or learned, as it stands at the start of a horizon. */
  static Map<String, InputSummary> of(ModelInputs inputs, Horizon now, boolean ofClasses) {
    Map<String, InputSummary> all = new LinkedHashMap<>();
    int draws = inputs.all().size() > MANY_INPUTS ? DRAWS / 4 : DRAWS;
    for (ModelInputs.Input<?, ?, ?> input : inputs.all()) {
      if (ofClasses || input.id().source() == InputId.ALL) {
        of(input, inputs.model(), now, draws).ifPresent(summary -> all.put(input.name(), summary));
      }
    }
    return all;
  }

  /** Its shares, but of many only those that are not negligible. */
  @Internal
  public Map<String, Draws> mainShares() {
    Map<String, Draws> main = new LinkedHashMap<>();
    shares.forEach(
        (target, share) -> {
          if (shares.size() <= RoutingInput.MAX_DENSE || share.quantile(0.5) >= NEGLIGIBLE_SHARE) {
            main.put(target, share);
          }
        });
    return main;
  }

  private static <S, T> Optional<InputSummary> of(
      ModelInputs.Input<S, T, ?> input, Model model, Horizon now, int count) {
    Posterior<T> posterior = input.posterior();
    T estimate = posterior.estimate(now);
    if (input.kind().summarise(input.spec(), model, List.of(estimate)).isEmpty()
        && input.kind().values(estimate).isEmpty()) {
      return Optional.empty();
    }
    Function<RandomStream, T> sampler = posterior.sampler(now);
    RandomStream random = RandomStream.of(0);
    List<T> sample =
        Stream.generate(() -> sampler.apply(random)).limit(input.uncertain() ? count : 1).toList();
    Map<String, Draws> draws = input.kind().summarise(input.spec(), model, sample);
    Draws mean =
        draws instanceof TargetShares || draws.isEmpty() ? null : draws.remove(InputKind.MEAN);
    List<Map<String, Double>> further = sample.stream().map(input.kind()::values).toList();
    Map<String, Draws> values = new LinkedHashMap<>();
    further
        .get(0)
        .keySet()
        .forEach(
            label ->
                values.put(
                    label,
                    new Draws(
                        further.stream()
                            .mapToDouble(each -> requireNonNull(each.get(label)))
                            .toArray())));
    return Optional.of(
        new InputSummary(
            posterior.family(), posterior.observations(), mean, draws, input.uncertain(), values));
  }
}
