package dev.gemel.twin.study;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.twin.model.BadInputException;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A hidden variable of a {@link TwinModel}. With no rate and no noise it is a constant. Immutable.
 */
public final class StateVariable {
  final String name;
  final Distribution prior;
  final @Nullable ToDoubleFunction<ModelState> rate;

  /** The variance that its noise adds in a second. */
  final double diffusion;

  final double min;
  final double max;

  private StateVariable(
      String name,
      Distribution prior,
      @Nullable ToDoubleFunction<ModelState> rate,
      double diffusion,
      double min,
      double max) {
    this.name = name;
    this.prior = prior;
    this.rate = rate;
    this.diffusion = diffusion;
    this.min = min;
    this.max = max;
  }

  /** {@code prior} is what is known of it before the first reading. */
  public static StateVariable of(String name, Distribution prior) {
    return new StateVariable(
        name, prior, null, 0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** The same with this derivative, per second. */
  public StateVariable rate(ToDoubleFunction<ModelState> derivative) {
    return new StateVariable(name, prior, derivative, diffusion, min, max);
  }

  /** The same with Brownian noise that has this standard deviation over so many seconds. */
  public StateVariable noise(double sd, double seconds) {
    if (!(sd >= 0 && seconds > 0 && Double.isFinite(sd))) {
      throw new BadInputException(
          "the noise of " + name + " needs a standard deviation of 0 or more and a time above 0");
    }
    return new StateVariable(name, prior, rate, sd * sd / seconds, min, max);
  }

  /** The same, held within these bounds. */
  public StateVariable within(double low, double high) {
    if (!(low < high)) {
      throw new BadInputException("the lower bound of " + name + " must be below the upper one");
    }
    return new StateVariable(name, prior, rate, diffusion, low, high);
  }
}
