package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Searches all dynamics by sequential Monte Carlo (Chen and Liu, 2000). It is quick from a cold
 * start and after a step.
 *
 * <p>Each generation has scouts beside the settled particles: copies that suppose a step just now,
 * or other dynamics. They hold little weight until the data favour them.
 *
 * <p>No hypothesis fits real data exactly, and unchecked the particles would chase the mood of each
 * hour. So as batches add up the search cools, and the settled particles are compared by a
 * fractional likelihood. Scouts, and the hypothesis that nothing moves, are always judged in full,
 * so that a real change is followed as fast as ever and a steady level is pinned down.
 */
final class ParticleSearch implements DynamicsSearch {
  private static final int SETTLED = 48;
  private static final int STEP_SCOUTS = 4;
  private static final int SCOUTS = 16;

  private static final double STEP_WEIGHT = 0.005;
  private static final double MUTATION_WEIGHT = 0.01;
  private static final double SMALL_STEP_VARIANCE = 0.1;

  private static final int BATCHES_PER_GENERATION = 12;
  private static final double BATCHES_TO_COOL = 200;

  private static final double COOLEST = 0.1;
  private static final double MIN_TEMPERING_EXPONENT = 0.3;

  private final RandomStream random;
  private long batches;

  ParticleSearch(long seed) {
    random = RandomStream.of(seed);
  }

  private ParticleSearch(ParticleSearch other) {
    random = other.random.copy();
    batches = other.batches;
  }

  ParticleSearch(Saved saved) {
    this(0);
    random.restore(saved.wholes("random"));
    batches = saved.whole("batches");
  }

  @Override
  public DynamicsSearch copy() {
    return new ParticleSearch(this);
  }

  @Override
  public Saved save() {
    return new Saved().put("random", random.save()).put("batches", batches);
  }

  @Override
  public List<Dynamics> first() {
    return IntStream.range(0, SETTLED + SCOUTS)
        .mapToObj(i -> i % 4 == 0 ? Dynamics.still(random) : Dynamics.moving(random))
        .toList();
  }

  /** Half the weight is on no drift. */
  @Override
  public Weights prior() {
    return Weights.of(
        IntStream.range(0, SETTLED + SCOUTS).mapToDouble(i -> i % 4 == 0 ? 3 : 1).toArray());
  }

  @Override
  public void review(
      DriftFilter filter, Weights updated, double[] logLikelihoods, boolean eventful) {
    filter.weights = softened(filter.tracks, filter.weights, updated, logLikelihoods);
    boolean due = eventful && ++batches % BATCHES_PER_GENERATION == 0;
    if (due || filter.weights.effectiveSize() < 0.25 * SETTLED) {
      nextGeneration(filter);
    }
  }

  /**
   * The updated weights, with the total of the settled, moving particles shared out by the
   * fractional likelihood.
   */
  private Weights softened(
      KalmanParticle[] tracks, Weights weights, Weights updated, double[] logLikelihoods) {
    Weights soft = weights.times(logLikelihoods, Math.max(MIN_TEMPERING_EXPONENT, heat()));
    IntPredicate softens = i -> i < SETTLED && !tracks[i].dynamics.isStill;
    double ratio =
        updated.mean(i -> softens.test(i) ? 1 : 0) / soft.mean(i -> softens.test(i) ? 1 : 0);
    double[] shares = new double[tracks.length];
    Arrays.setAll(shares, i -> softens.test(i) ? ratio * soft.share(i) : updated.share(i));
    return ratio > 0 && Double.isFinite(ratio) ? Weights.of(shares) : updated;
  }

  private double heat() {
    return Math.max(COOLEST, BATCHES_TO_COOL / (BATCHES_TO_COOL + (double) batches));
  }

  private void nextGeneration(DriftFilter filter) {
    KalmanParticle[] tracks = filter.tracks;
    KalmanParticle[] next = new KalmanParticle[SETTLED + SCOUTS];
    int[] parents = filter.weights.resample(SETTLED, random);
    for (int i = 0; i < SETTLED; i++) {
      // A scout that wins in one burst must not wipe out what weeks have taught about the dynamics.
      boolean inherits =
          parents[i] < SETTLED
              || i == 0
              || parents[i - 1] != parents[i]
              || random.uniform() < heat();
      Dynamics dynamics = tracks[inherits ? parents[i] : random.below(SETTLED)].dynamics;
      next[i] =
          new KalmanParticle(
              tracks[parents[i]], dynamics.jittered(0.1 * Math.sqrt(heat()), random));
    }
    double[] logWeights = new double[next.length];
    for (int i = 0; i < SCOUTS; i++) {
      KalmanParticle parent = next[random.below(SETTLED)];
      boolean steps = i < STEP_SCOUTS;
      next[SETTLED + i] =
          steps
              ? stepScout(parent, i)
              : new KalmanParticle(
                  parent, i % 3 == 0 ? Dynamics.moving(random) : parent.dynamics.mutated(random));
      logWeights[SETTLED + i] =
          Math.log(
              SETTLED
                  * (steps
                      ? STEP_WEIGHT / STEP_SCOUTS
                      : heat() * MUTATION_WEIGHT / (SCOUTS - STEP_SCOUTS)));
    }
    filter.tracks = next;
    filter.weights = Weights.ofLogs(logWeights);
  }

  /**
   * One of the four supposes a large step, and one that the level will hold still after its step.
   */
  private KalmanParticle stepScout(KalmanParticle parent, int number) {
    KalmanParticle scout =
        new KalmanParticle(parent, number == 0 ? Dynamics.still(random) : parent.dynamics);
    scout.widen(Dynamics.LASTING, number == 1 ? 4 * Dynamics.JUMP_VARIANCE : SMALL_STEP_VARIANCE);
    return scout;
  }
}
