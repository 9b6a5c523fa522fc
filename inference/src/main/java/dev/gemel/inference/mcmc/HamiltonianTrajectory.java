package dev.gemel.inference.mcmc;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Gaussian;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.jspecify.annotations.Nullable;

/**
 * One chain's Hamiltonian trajectories, in the standard scores of its mass matrix. The next state
 * is drawn from the whole trajectory, and a U-turn is judged by the sum of momenta (Betancourt,
 * 2017).
 */
final class HamiltonianTrajectory {
  /** An energy error beyond this is a divergence. */
  private static final double MAX_ENERGY_ERROR = 1000;

  private final Gradient density;
  private final Gaussian metric;
  private final int maxDepth;
  private final RandomStream random;
  double step = 1;
  private State state;
  private double startEnergy;
  private double acceptances;
  private int leapfrogSteps;
  private boolean diverged;

  HamiltonianTrajectory(
      Gradient density, Gaussian metric, double[] start, int maxDepth, RandomStream random) {
    this.density = density;
    this.metric = metric;
    this.maxDepth = maxDepth;
    this.random = random;
    RealVector zero = new ArrayRealVector(start.length);
    state = evaluate(new ArrayRealVector(metric.toStandard(start)), zero, 0);
  }

  boolean isPossible() {
    return Double.isFinite(state.logDensity + state.gradient.dotProduct(state.gradient));
  }

  double[] position() {
    return metric.fromStandard(state.scores.toArray());
  }

  boolean diverged() {
    return diverged;
  }

  /** A step size at which one leapfrog step is accepted about half the time. */
  double reasonableStep() {
    State start = withNewMomentum();
    double size = 1;
    boolean growing = isOftenAccepted(start, size);
    for (int i = 0; i < 60 && isOftenAccepted(start, size) == growing; i++) {
      size *= growing ? 2 : 0.5;
    }
    return growing ? size / 2 : size;
  }

  private boolean isOftenAccepted(State start, double size) {
    return leapfrog(start, size).energy() - start.energy() < Math.log(2);
  }

  /** Moves to the next state, and returns the mean acceptance probability along the trajectory. */
  double advance() {
    State start = withNewMomentum();
    startEnergy = start.energy();
    acceptances = 0;
    leapfrogSteps = 0;
    diverged = false;
    Path path = new Path(start, start, start.momentum, start, 0);
    double signedStep = step;
    for (int depth = 0; depth < maxDepth; depth++) {
      if (random.uniform() < 0.5) {
        path = path.reversed();
        signedStep = -signedStep;
      }
      Path more = grow(path.last, signedStep, depth);
      if (more == null) {
        break;
      }
      boolean turned = turns(path, more);
      path = join(path, more, more.logWeight - path.logWeight);
      if (turned) {
        break;
      }
    }
    state = path.pick;
    return acceptances / leapfrogSteps;
  }

  /** The next {@code 2^depth} states, or null if they diverge or turn back. */
  private @Nullable Path grow(State from, double signedStep, int depth) {
    if (depth == 0) {
      State next = leapfrog(from, signedStep);
      double error = next.energy() - startEnergy;
      leapfrogSteps++;
      if (!(Math.abs(error) < Double.POSITIVE_INFINITY && error < MAX_ENERGY_ERROR)) {
        diverged = true;
        return null;
      }
      acceptances += Math.min(1, Math.exp(-error));
      return new Path(next, next, next.momentum, next, -error);
    }
    Path near = grow(from, signedStep, depth - 1);
    if (near == null) {
      return null;
    }
    Path far = grow(near.last, signedStep, depth - 1);
    return far == null || turns(near, far)
        ? null
        : join(near, far, far.logWeight - logWeight(near, far));
  }

  private Path join(Path near, Path far, double logProbabilityOfFar) {
    State pick = -random.exponential() < logProbabilityOfFar ? far.pick : near.pick;
    return new Path(
        near.first, far.last, near.momenta.add(far.momenta), pick, logWeight(near, far));
  }

  private static double logWeight(Path a, Path b) {
    return Math.max(a.logWeight, b.logWeight)
        + Math.log1p(Math.exp(-Math.abs(a.logWeight - b.logWeight)));
  }

  /** Also checks across the join of the two halves, where a full orbit could be missed. */
  private static boolean turns(Path near, Path far) {
    return turns(near.first, far.last, near.momenta.add(far.momenta))
        || turns(near.first, far.first, near.momenta.add(far.first.momentum))
        || turns(near.last, far.last, far.momenta.add(near.last.momentum));
  }

  private static boolean turns(State first, State last, RealVector momenta) {
    return first.momentum.dotProduct(momenta) <= 0 || last.momentum.dotProduct(momenta) <= 0;
  }

  private State withNewMomentum() {
    RealVector momentum = state.momentum.map(old -> random.normal());
    return new State(state.scores, momentum, state.gradient, state.logDensity);
  }

  private State leapfrog(State from, double size) {
    RealVector half = from.momentum.combine(1, size / 2, from.gradient);
    return evaluate(from.scores.combine(1, size, half), half, size / 2);
  }

  /** The state at a position, after its gradient has acted on the momentum for some time. */
  private State evaluate(RealVector scores, RealVector momentum, double time) {
    ArrayRealVector gradient = new ArrayRealVector(scores.getDimension());
    double logDensity = density.at(scores.toArray(), gradient.getDataRef());
    return new State(scores, momentum.combine(1, time, gradient), gradient, logDensity);
  }

  private record State(
      RealVector scores, RealVector momentum, RealVector gradient, double logDensity) {
    double energy() {
      return momentum.dotProduct(momentum) / 2 - logDensity;
    }
  }

  private record Path(State first, State last, RealVector momenta, State pick, double logWeight) {
    Path reversed() {
      return new Path(/* first= */ last, /* last= */ first, momenta, pick, logWeight);
    }
  }
}
