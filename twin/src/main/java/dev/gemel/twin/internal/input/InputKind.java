package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.ByClass;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Learnable;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One kind of input, such as arrivals or routes. {@link InputRegistry} lists them all.
 *
 * @param <S> what a model says of the input
 * @param <T> its value over a horizon, of which there is a posterior
 * @param <U> that value as the engine takes it
 */
public abstract class InputKind<S, T, U> {
  /** The key in {@link #summaries} of an input that one number sums up. */
  public static final String MEAN = "";

  /** What owns an input. */
  public enum Scope {
    SOURCE,
    STATION;

    public int owners(Model model) {
      return this == SOURCE ? model.sources().size() : model.stations().size();
    }
  }

  /**
   * The model to forecast under, and what is known besides the posteriors.
   *
   * @param restaffed the stations at which a logged capacity does not count
   */
  public record Context(Model model, Mirror mirror, Set<String> restaffed) {}

  /** The learned inputs as the parameters of a sensor filter's particle have them. */
  public interface Parameters {
    Distribution distribution(InputId<?> id, Timing timing);

    int servers(InputId<?> id);

    double[] shares(InputId<?> id, Routing routing);
  }

  final Scope scope;

  /** Ends the input's name, and is its key in checkpoints, so it can never change. */
  final String key;

  final Unit unit;

  InputKind(Scope scope, String key, Unit unit) {
    this.scope = scope;
    this.key = key;
    this.unit = unit;
  }

  public InputId<T> id(int owner) {
    return new InputId<>(this, owner, InputId.ALL);
  }

  /** What the model says of this input at one source or station; empty if it has none. */
  public abstract ByClass<S> declared(Model model, int owner);

  /** The learner of an input that the model leaves to be learned. */
  abstract InputLearner learner(Model model, InputId<T> id, S spec);

  /** The posterior under a model, which either gives the input or builds on what was learned. */
  abstract Posterior<T> posterior(
      InputId<T> id, S spec, Context context, Supplier<Posterior<T>> learned);

  public abstract Function<T, U> toEngine(InputId<T> id, S spec, Model model, Horizon horizon);

  /** The input in the simulations of a sensor filter; null leaves it out. */
  public abstract @Nullable U inFilter(InputId<T> id, S spec, Parameters parameters);

  /** The few numbers of a draw on which a forecast's epistemic variance is regressed. */
  public abstract Function<T, double[]> features(Posterior<T> posterior, Horizon horizon);

  /** The numbers that are reported of it: its {@link #MEAN}, shares by name, or none. */
  public abstract Map<String, ToDoubleFunction<T>> summaries(S spec, Model model);

  /** The draws of each of its {@link #summaries}. */
  public Map<String, Draws> summarise(S spec, Model model, List<T> sample) {
    Map<String, Draws> draws = new LinkedHashMap<>();
    summaries(spec, model)
        .forEach(
            (label, summary) ->
                draws.put(label, new Draws(sample.stream().mapToDouble(summary).toArray())));
    return draws;
  }

  /** Further numbers of a draw that are reported, by name. All draws have the same names. */
  public Map<String, Double> values(T value) {
    return Map.of();
  }

  /** One learner for each input of this kind that the owner leaves to be learned. */
  List<InputLearner> learners(Model model, int owner) {
    List<InputLearner> learners = new ArrayList<>();
    forEach(
        model,
        owner,
        (id, spec) -> {
          if (isLearned(spec)) {
            learners.add(learner(model, id, spec));
          }
        });
    return learners;
  }

  /** Goes through the owner's usual input, and then those that classes have to themselves. */
  public void forEach(Model model, int owner, BiConsumer<InputId<T>, S> action) {
    ByClass<S> specs = declared(model, owner);
    if (specs.usual() != null) {
      action.accept(id(owner), specs.usual());
    }
    new TreeMap<>(specs.own())
        .forEach((source, spec) -> action.accept(id(owner).forClass(source), spec));
  }

  public static boolean isLearned(@Nullable Object spec) {
    return (spec instanceof Learning learning && learning.isLearned())
        || (spec instanceof Learnable learnable && learnable.isLearned());
  }

  /** The summaries of an array of shares. */
  static Map<String, ToDoubleFunction<double[]>> labelled(List<String> labels) {
    Map<String, ToDoubleFunction<double[]>> shares = new LinkedHashMap<>();
    for (String label : labels) {
      int index = shares.size();
      shares.put(label, values -> values[index]);
    }
    return shares;
  }

  /** The mean over the first of so many equal parts of a horizon's steps. */
  static double meanOfFirst(int parts, double[] steps) {
    int count = (steps.length + parts - 1) / parts;
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += steps[i];
    }
    return sum / count;
  }
}
