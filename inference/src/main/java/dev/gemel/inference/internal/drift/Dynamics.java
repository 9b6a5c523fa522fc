package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.ToIntFunction;
import org.apache.commons.numbers.gamma.LogBeta;
import org.jspecify.annotations.Nullable;

/**
 * One hypothesis of how a log level moves: a value for each {@link Hyperparameter}. The model is
 * stated in docs/methods.md. Immutable.
 */
final class Dynamics {
  // Each optional hyperparameter is present with one chance, which has this beta prior. So half of
  // the prior is on no drift at all, and one kind of drift makes the others likelier.
  private static final double PRESENT = 0.25;
  private static final double ABSENT = 0.75;

  private final int[] places;
  private final double[] values;

  /** The function gives each hyperparameter's place on its grid, and is called in their order. */
  Dynamics(ToIntFunction<Hyperparameter> place) {
    places = new int[Hyperparameter.ALL.size()];
    Arrays.setAll(places, i -> place.applyAsInt(Hyperparameter.ALL.get(i)));
    values = new double[places.length];
    Arrays.setAll(values, i -> Hyperparameter.ALL.get(i).value(places[i]));
  }

  static Dynamics fromPrior(RandomStream random) {
    double present = random.gamma(PRESENT);
    double chance = present / (present + random.gamma(ABSENT));
    return new Dynamics(h -> h.optional && random.uniform() >= chance ? -1 : random.below(h.size));
  }

  /** Up to a constant. */
  double logPrior() {
    int present = 0;
    double log = 0;
    for (Hyperparameter h : Hyperparameter.OPTIONAL) {
      if (place(h) >= 0) {
        present++;
        log -= Math.log(h.size);
      }
    }
    return log
        + LogBeta.value(PRESENT + present, ABSENT + Hyperparameter.OPTIONAL.size() - present);
  }

  @SuppressWarnings("EnumOrdinal") // An index in memory; checkpoints go by name.
  double get(Hyperparameter hyperparameter) {
    return values[hyperparameter.ordinal()];
  }

  @SuppressWarnings("EnumOrdinal")
  int place(Hyperparameter hyperparameter) {
    return places[hyperparameter.ordinal()];
  }

  double variance(Hyperparameter sd) {
    return get(sd) * get(sd);
  }

  Dynamics with(Hyperparameter changed, int place) {
    return new Dynamics(h -> h == changed ? place : place(h));
  }

  Saved save() {
    Saved saved = new Saved();
    Hyperparameter.ALL.forEach(h -> saved.put(h.key(), get(h)));
    return saved;
  }

  /** Values that lie between those of the grids are kept. */
  static Dynamics restore(Saved saved) {
    Dynamics dynamics = new Dynamics(h -> h.place(saved.number(h.key())));
    Arrays.setAll(dynamics.values, i -> saved.number(Hyperparameter.ALL.get(i).key()));
    return dynamics;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Dynamics that && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }
}
