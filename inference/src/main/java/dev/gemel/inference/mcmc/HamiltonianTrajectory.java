package dev.gemel.inference.mcmc;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Gaussian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One chain's Hamiltonian paths, in the standard scores of its mass matrix. The next state is drawn
 * from the whole path, and a U-turn is judged by the sum of momenta (Betancourt, 2017).
 */
final class HamiltonianTrajectory {
  /** An energy error beyond this is a divergence. */
  private static final double WILD = 1000;

  private final Gradient density;
  private final Gaussian metric;
  private final int maxDepth;
  private final RandomStream random;
  double step = 1;
  private State state;
  private double startEnergy;
  private double acceptances;
  private int leaps;
  private boolean diverged;

  HamiltonianTrajectory(
      Gradient density, Gaussian metric, double[] start, int maxDepth, RandomStream random) {
    this.density = density;
    this.metric = metric;
    this.maxDepth = maxDepth;
    this.random = random;
    double[] scores = metric.toStandard(start);
    double[] gradient = new double[scores.length];
    state = new State(scores, new double[scores.length], gradient, density.at(scores, gradient));
  }

  boolean isPossible() {
    return Double.isFinite(state.logDensity + dot(state.gradient, state.gradient));
  }

  double[] position() {
    return metric.fromStandard(state.scores);
  }

  boolean diverged() {
    return diverged;
  }

  /** A step size at which one leap is accepted about half the time. */
  double reasonableStep() {
    State start = kicked();
    double size = 1;
    boolean growing = isGentle(start, size);
    for (int i = 0; i < 60 && isGentle(start, size) == growing; i++) {
      size *= growing ? 2 : 0.5;
    }
    return growing ? size / 2 : size;
  }

  private boolean isGentle(State start, double size) {
    return leap(start, size).energy() - start.energy() < Math.log(2);
  }

  /** Moves to the next state, and returns the mean chance of acceptance along the path. */
  double advance() {
    State start = kicked();
    startEnergy = start.energy();
    acceptances = 0;
    leaps = 0;
    diverged = false;
    Path path = new Path(start, start, start.momentum, start, 0);
    double signedStep = step;
    for (int depth = 0; depth < maxDepth; depth++) {
      if (random.uniform() < 0.5) {
        path =
            new Path(
                /* first= */ path.last,
                /* last= */ path.first,
                path.momenta,
                path.pick,
                path.logWeight);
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
    return acceptances / leaps;
  }

  /** The next {@code 2^depth} states, or null if they diverge or turn back. */
  private @Nullable Path grow(State from, double signedStep, int depth) {
    if (depth == 0) {
      State next = leap(from, signedStep);
      double error = next.energy() - startEnergy;
      leaps++;
      if (!(Math.abs(error) < Double.POSITIVE_INFINITY && error < WILD)) {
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

  private Path join(Path near, Path far, double logChanceOfFar) {
    State pick = -random.exponential() < logChanceOfFar ? far.pick : near.pick;
    return new Path(
        near.first, far.last, plus(near.momenta, 1, far.momenta), pick, logWeight(near, far));
  }

  private static double logWeight(Path a, Path b) {
    return Math.max(a.logWeight, b.logWeight)
        + Math.log1p(Math.exp(-Math.abs(a.logWeight - b.logWeight)));
  }

  /** Also across the seam, where a whole orbit could otherwise hide. */
  private static boolean turns(Path near, Path far) {
    return turns(near.first, far.last, plus(near.momenta, 1, far.momenta))
        || turns(near.first, far.first, plus(near.momenta, 1, far.first.momentum))
        || turns(near.last, far.last, plus(far.momenta, 1, near.last.momentum));
  }

  private static boolean turns(State first, State last, double[] momenta) {
    return dot(first.momentum, momenta) <= 0 || dot(last.momentum, momenta) <= 0;
  }

  private State kicked() {
    double[] momentum = new double[state.scores.length];
    Arrays.setAll(momentum, i -> random.normal());
    return new State(state.scores, momentum, state.gradient, state.logDensity);
  }

  private State leap(State from, double size) {
    double[] half = plus(from.momentum, size / 2, from.gradient);
    double[] scores = plus(from.scores, size, half);
    double[] gradient = new double[scores.length];
    double logDensity = density.at(scores, gradient);
    return new State(scores, plus(half, size / 2, gradient), gradient, logDensity);
  }

  private static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = new double[a.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  @SuppressWarnings("ArrayRecordComponent") // Private, never changed and never compared.
  private record State(double[] scores, double[] momentum, double[] gradient, double logDensity) {
    double energy() {
      return dot(momentum, momentum) / 2 - logDensity;
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Path(State first, State last, double[] momenta, State pick, double logWeight) {}
}
