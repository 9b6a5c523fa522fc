package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.smc.Weights;
import java.util.List;

/** Chooses and weighs the hypotheses of a {@link DriftFilter}. */
interface DynamicsSearch {

  List<Dynamics> first();

  /** The weights of the first hypotheses. */
  Weights prior();

  /**
   * Sets the filter's tracks and weights after a measurement, which by Bayes' rule leads to {@code
   * updated}.
   */
  void review(DriftFilter filter, Weights updated, double[] logLikelihoods, boolean eventful);

  DynamicsSearch copy();

  Saved save();
}
