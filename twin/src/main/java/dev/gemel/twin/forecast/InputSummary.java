package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.ModelInputs;
import dev.gemel.twin.model.Model;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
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

  public InputSummary(
      String family,
      long observations,
      @Nullable Draws mean,
      Map<String, Draws> shares,
      boolean doubtful) {
    this(family, observations, mean, shares, doubtful, Map.of());
  }

  /** Every input of the model that is random or learned, as it stands at the start of a horizon. */
  static Map<String, InputSummary> of(ModelInputs inputs, Horizon now) {
    Map<String, InputSummary> all = new LinkedHashMap<>();
    for (ModelInputs.Input<?, ?, ?> input : inputs.all()) {
      of(input, inputs.model(), now).ifPresent(summary -> all.put(input.name(), summary));
    }
    return all;
  }

  private static <S, T> Optional<InputSummary> of(
      ModelInputs.Input<S, T, ?> input, Model model, Horizon now) {
    Map<String, ToDoubleFunction<T>> summaries = input.kind().summaries(input.spec(), model);
    Posterior<T> posterior = input.posterior();
    if (summaries.isEmpty() && input.kind().values(posterior.estimate(now)).isEmpty()) {
      return Optional.empty();
    }
    Function<RandomStream, T> sampler = posterior.sampler(now);
    RandomStream random = RandomStream.of(0);
    List<T> sample =
        Stream.generate(() -> sampler.apply(random)).limit(input.uncertain() ? DRAWS : 1).toList();
    Map<String, Draws> draws = new LinkedHashMap<>();
    summaries.forEach(
        (label, summary) ->
            draws.put(label, new Draws(sample.stream().mapToDouble(summary).toArray())));
    Draws mean = draws.remove(InputKind.MEAN);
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
