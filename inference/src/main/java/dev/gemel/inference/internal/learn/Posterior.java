package dev.gemel.inference.internal.learn;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The posterior of an input at one moment. Immutable.
 *
 * @param <T> the input's value over a horizon
 */
public interface Posterior<T> {
  /** The name of the most probable family. */
  String family();

  /** How many observations it rests on. */
  long observations();

  /** Draws the input, with its drift, over a horizon. The function is thread-safe. */
  Function<RandomStream, T> sampler(Horizon horizon);

  /** The plug-in estimate, without uncertainty or drift. */
  T estimate(Horizon horizon);

  /** A posterior from its parts. */
  static <T> Posterior<T> of(
      String family,
      long observations,
      Function<Horizon, Function<RandomStream, T>> sampler,
      Function<Horizon, T> estimate) {
    return new Posterior<>() {
      @Override
      public String family() {
        return family;
      }

      @Override
      public long observations() {
        return observations;
      }

      @Override
      public Function<RandomStream, T> sampler(Horizon horizon) {
        return sampler.apply(horizon);
      }

      @Override
      public T estimate(Horizon horizon) {
        return estimate.apply(horizon);
      }
    };
  }

  /** An input that is known, so that there is nothing to draw. */
  static <T> Posterior<T> certain(String family, Function<Horizon, T> value) {
    return of(
        family,
        0,
        horizon -> {
          T known = value.apply(horizon);
          return random -> known;
        },
        value);
  }

  /**
   * A mixture that gives {@code chance} to the other posterior. The likelier gives the estimate.
   */
  default Posterior<T> or(Posterior<T> other, double chance) {
    Posterior<T> likelier = chance > 0.5 ? other : this;
    return of(
        likelier.family(),
        likelier.observations(),
        horizon -> {
          Function<RandomStream, T> own = sampler(horizon);
          Function<RandomStream, T> others = other.sampler(horizon);
          return random -> (random.uniform() < chance ? others : own).apply(random);
        },
        likelier::estimate);
  }

  /** The posterior of a function of the input. */
  default <U> Posterior<U> map(BiFunction<Horizon, T, U> function) {
    return of(
        family(),
        observations(),
        horizon -> sampler(horizon).andThen(value -> function.apply(horizon, value)),
        horizon -> function.apply(horizon, estimate(horizon)));
  }

  /** The posterior of a function of this input and another, which is independent of it. */
  default <U, V> Posterior<V> with(Posterior<U> other, BiFunction<T, U, V> function) {
    return of(
        family(),
        observations(),
        horizon -> {
          Function<RandomStream, T> own = sampler(horizon);
          Function<RandomStream, U> others = other.sampler(horizon);
          return random -> function.apply(own.apply(random), others.apply(random));
        },
        horizon -> function.apply(estimate(horizon), other.estimate(horizon)));
  }

  /** The estimate, taken as certain. */
  default Posterior<T> frozen() {
    return certain(family(), this::estimate);
  }
}
