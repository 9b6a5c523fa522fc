package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import java.util.function.UnaryOperator;

/**
 * A hidden state that can be simulated, and how likely each observation is given it. The parameters
 * are fixed. It must be thread-safe.
 *
 * @param <S> the state, which is never modified
 * @param <Y> an observation, with whatever else is known of its step
 */
public interface StateSpaceModel<S, Y> {
  /** Draws the state one step before the first observation. */
  S initial(RandomStream random);

  /**
   * Draws states at this observation from those at the one before. The function serves all
   * particles of one step, on one thread.
   */
  UnaryOperator<S> transition(Y observation, RandomStream random);

  double logLikelihood(S state, Y observation);
}
