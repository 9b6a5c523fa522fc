package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Draws from the posterior of a level's dynamics by Metropolis-Hastings. The components of the
 * level are integrated out by the filter that gives the likelihood.
 */
final class DynamicsSampler {
  /** The chance of proposing a draw from the prior, which can leave a mode. */
  private static final double FROM_PRIOR = 0.1;

  private final ToDoubleFunction<Dynamics> logLikelihood;
  private final RandomStream random;
  private final Map<Dynamics, Double> known = new HashMap<>();

  DynamicsSampler(ToDoubleFunction<Dynamics> logLikelihood, RandomStream random) {
    this.logLikelihood = logLikelihood;
    this.random = random;
  }

  /** So many draws, evenly spaced along a chain that begins at {@code start}. */
  List<Dynamics> draws(Dynamics start, int count, int spacing) {
    List<Dynamics> draws = new ArrayList<>();
    Dynamics current = start;
    for (int draw = 0; draw < count; draw++) {
      for (int i = 0; i < spacing; i++) {
        current = next(current);
      }
      draws.add(current);
    }
    return draws;
  }

  private Dynamics next(Dynamics current) {
    boolean fromPrior = random.uniform() < FROM_PRIOR;
    Dynamics proposal = fromPrior ? Dynamics.fromPrior(random) : neighbour(current);
    double logRatio =
        logLikelihood(proposal)
            - logLikelihood(current)
            + (fromPrior ? 0 : proposal.logPrior() - current.logPrior());
    return -random.exponential() < logRatio ? proposal : current;
  }

  /**
   * A symmetric proposal. One hyperparameter moves a place or to any place, and sometimes a second
   * does too, since one kind of drift can stand in for another.
   */
  private Dynamics neighbour(Dynamics current) {
    Dynamics proposal = current;
    do {
      Hyperparameter h = Hyperparameter.ALL.get(random.below(Hyperparameter.ALL.size()));
      int first = h.optional ? -1 : 0;
      int places = h.size - first;
      int move = random.below(2) == 0 ? 2 * random.below(2) - 1 : 1 + random.below(places - 1);
      proposal = proposal.with(h, first + Math.floorMod(proposal.place(h) - first + move, places));
    } while (random.below(3) == 0);
    return proposal;
  }

  double logLikelihood(Dynamics dynamics) {
    return known.computeIfAbsent(dynamics, logLikelihood::applyAsDouble);
  }
}
