package dev.gemel.inference.mcmc;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.LogDensity;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The No-U-Turn sampler (Hoffman and Gelman, 2014), for a smooth log density over unbounded
 * parameters. Immutable.
 *
 * <pre>{@code
 * Chains chains = Nuts.of(x -> -x[0] * x[0] / 2).draws(2000).sample(new double[] {0}, seed);
 * }</pre>
 *
 * <p>The warm-up learns the step size by dual averaging, and a dense mass matrix from windows of
 * doubling length.
 */
public final class Nuts {
  /** In standard scores of the mass matrix, so that it suits parameters of any size. */
  private static final double DIFFERENCE = 1e-4;

  private final Function<Gaussian, Gradient> standardised;
  private final int chains;
  private final int warmup;
  private final int draws;
  private final int depth;
  private final double acceptance;

  private Nuts(
      Function<Gaussian, Gradient> standardised,
      int chains,
      int warmup,
      int draws,
      int depth,
      double acceptance) {
    if (chains < 1
        || warmup < 20
        || draws < 8
        || depth < 1
        || !(acceptance > 0 && acceptance < 1)) {
      throw new IllegalArgumentException(
          "NUTS needs at least 1 chain, 20 warm-up steps, 8 draws and depth 1, and an acceptance"
              + " between 0 and 1");
    }
    this.standardised = standardised;
    this.chains = chains;
    this.warmup = warmup;
    this.draws = draws;
    this.depth = depth;
    this.acceptance = acceptance;
  }

  private Nuts(Function<Gaussian, Gradient> standardised) {
    this(standardised, 4, 1000, 1000, 10, 0.8);
  }

  /** With gradients by finite differences. Their error slows the sampler but does not bias it. */
  public static Nuts of(LogDensity density) {
    return new Nuts(
        metric ->
            (scores, gradient) -> {
              double value = density.at(metric.fromStandard(scores));
              for (int i = 0; i < scores.length; i++) {
                double[] moved = scores.clone();
                moved[i] += DIFFERENCE;
                gradient[i] = (density.at(metric.fromStandard(moved)) - value) / DIFFERENCE;
              }
              return value;
            });
  }

  public static Nuts withGradient(Gradient density) {
    return new Nuts(
        metric ->
            (scores, gradient) -> {
              double[] own = new double[scores.length];
              double value = density.at(metric.fromStandard(scores), own);
              System.arraycopy(metric.standardGradient(own), 0, gradient, 0, own.length);
              return value;
            });
  }

  /** 4 unless set. */
  public Nuts chains(int count) {
    return new Nuts(standardised, count, warmup, draws, depth, acceptance);
  }

  /** The steps of each chain that only adapt; 1,000 unless set. */
  public Nuts warmup(int steps) {
    return new Nuts(standardised, chains, steps, draws, depth, acceptance);
  }

  /** The draws that each chain keeps; 1,000 unless set. */
  public Nuts draws(int count) {
    return new Nuts(standardised, chains, warmup, count, depth, acceptance);
  }

  /** How often a trajectory may double; 10 unless set. */
  public Nuts maxDepth(int doublings) {
    return new Nuts(standardised, chains, warmup, draws, doublings, acceptance);
  }

  /** The acceptance rate to aim at; 0.8 unless set. A higher one reduces divergences. */
  public Nuts acceptance(double rate) {
    return new Nuts(standardised, chains, warmup, draws, depth, rate);
  }

  /** Starts each chain about 1 away from a point where the density is above 0. */
  public Chains sample(double[] start, long seed) {
    return sample(Gaussian.standard(start), seed);
  }

  /**
   * Starts each chain from a draw of a guess at the target, which is also the first mass matrix.
   */
  public Chains sample(Gaussian guess, long seed) {
    double[][][] points = new double[chains][draws][];
    int divergences = 0;
    for (int chain = 0; chain < chains; chain++) {
      HamiltonianTrajectory trajectory = warmedUp(guess, RandomStream.of(seed, chain));
      for (int i = 0; i < draws; i++) {
        trajectory.advance();
        points[chain][i] = trajectory.position();
        divergences += trajectory.diverged() ? 1 : 0;
      }
    }
    return new Chains(points, divergences);
  }

  private HamiltonianTrajectory warmedUp(Gaussian guess, RandomStream random) {
    HamiltonianTrajectory trajectory = start(guess, random);
    int initialBuffer = Math.min(75, warmup * 15 / 100);
    int finalBuffer = Math.max(15, warmup / 5);
    StepSize step = new StepSize(trajectory.reasonableStep(), acceptance);
    adapt(trajectory, step, initialBuffer);
    int left = warmup - initialBuffer - finalBuffer;
    for (int window = 25; left >= 25; window *= 2) {
      int length = left < 3 * window ? left : window;
      double[][] visited = adapt(trajectory, step, length);
      left -= length;
      // A chain that hardly moved says nothing about the target's shape.
      if (Stream.of(visited).mapToDouble(point -> point[0]).distinct().count() > 5) {
        Gaussian metric = Gaussian.fit(visited, length / (length + 2.0 * visited[0].length));
        trajectory =
            new HamiltonianTrajectory(
                standardised.apply(metric), metric, trajectory.position(), depth, random);
        step = new StepSize(trajectory.reasonableStep(), acceptance);
      }
    }
    adapt(trajectory, step, left + finalBuffer);
    trajectory.step = step.settled();
    return trajectory;
  }

  private HamiltonianTrajectory start(Gaussian guess, RandomStream random) {
    double[] scores = guess.toStandard(guess.sample(random));
    for (int attempt = 0; attempt < 60; attempt++) {
      HamiltonianTrajectory trajectory =
          new HamiltonianTrajectory(
              standardised.apply(guess), guess, guess.fromStandard(scores), depth, random);
      if (trajectory.isPossible()) {
        return trajectory;
      }
      Arrays.setAll(scores, i -> -0.6 * scores[i]);
    }
    throw new IllegalArgumentException(
        "the log density or its gradient is not finite near the start; start where both are");
  }

  private static double[][] adapt(HamiltonianTrajectory trajectory, StepSize step, int steps) {
    double[][] visited = new double[steps][];
    for (int i = 0; i < steps; i++) {
      trajectory.step = step.current();
      step.learn(trajectory.advance());
      visited[i] = trajectory.position();
    }
    return visited;
  }
}
