package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import java.util.function.Function;

/**
 * Online SMC²: the posterior of a state-space model's parameters and state, at a cost for each
 * observation that does not grow. Moves look back over a window of observations only. When that is
 * full, its likelihood is summarised in a normal {@link Memory}, and the next window starts from
 * there. So the parameters should be on scales, such as logs, on which the posterior is roughly
 * normal.
 *
 * <p>It is for one thread, and works on all cores. The seed fixes its result.
 */
public final class Smc2<S, Y> {
  private static final int KEPT_STATES = 128;

  /**
   * The particles over parameters, those over the state within each, and the length of a window.
   */
  public record Size(int parameters, int states, int window) {
    public static final Size USUAL = new Size(256, 64, 20);

    public Size {
      if (parameters < 8 || states < 1 || window < 1) {
        throw new IllegalArgumentException(
            "there must be at least 8 parameter particles, 1 state particle and a window of 1");
      }
    }
  }

  private final Function<double[], StateSpaceModel<S, Y>> family;
  private final Size size;
  private final RandomStream random;
  private Smc2Window<S, Y> window;
  private long refused;

  /**
   * @param family gives the model for a vector of parameters, on any thread
   * @param past {@link Joint#before} any observation, or the posterior of an earlier run
   */
  public Smc2(
      Function<double[], StateSpaceModel<S, Y>> family, Joint<S> past, Size size, long seed) {
    this.family = family;
    this.size = size;
    random = RandomStream.of(seed);
    window = new Smc2Window<>(family, past, size, random);
  }

  /** An observation that no particle allows is counted and skipped. */
  public void observe(Y observation) {
    if (window.observations() == size.window()) {
      window = new Smc2Window<>(family, posterior(), size, random);
    }
    refused += window.observe(observation) ? 0 : 1;
  }

  public Joint<S> posterior() {
    return window.joint(KEPT_STATES);
  }

  /** The effective sample size over the parameters, with duplicate particles counted as one. */
  public double effectiveSize() {
    return window.distinctEffectiveSize();
  }

  public long refused() {
    return refused;
  }
}
