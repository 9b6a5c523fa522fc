package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the dynamics that have held over weeks, by recursive maximum likelihood (Ljung and
 * Söderström, 1983). Nothing in it is random.
 *
 * <p>The first tracks have the estimate, and the same with calmer and stormier swings, between
 * which it switches as a Markov chain. Two more for each setting, which carry no weight, give the
 * slope of the log likelihood. Fixed rivals, from no drift to a wild one, compete with the estimate
 * by a fractional likelihood, and it starts again from one that clearly beats it.
 */
final class RecursiveMle implements DynamicsSearch {

  /** All but those of the jumps. */
  private static final int SETTINGS = 6;

  /**
   * How much the swings are of their usual size on ordinary, calm and stormy days, and how common
   * each is.
   */
  private static final double[] MOODS = {1, 0.55, 1.8};

  private static final Weights MOOD_SHARES = Weights.of(2, 1, 1);
  private static final double MOOD_CHANGE = 0.01;

  private static final int FIRST_PROBE = MOODS.length;
  private static final int FIRST_RIVAL = FIRST_PROBE + 2 * SETTINGS;
  private static final double PROBE = 0.3;
  private static final double MIN_INFORMATION = 3;
  private static final double MAX_STEP = 0.05;
  private static final int BATCHES_PER_STEP = 12;

  /** Evidence fades by e over so many batches. */
  private static final double MEMORY = 3000;

  private static final double POWER = 0.3;
  private static final double MIN_WEIGHT = 1e-6;
  private static final double CLEARLY = 100;

  private static final Dynamics START = swinging(0.1, 0.05, 0.02);

  private static final List<Dynamics> RIVALS =
      Stream.concat(
              Stream.of(new Dynamics(new double[] {0, 0, 0, 7200, 0, 500, 0, 1})),
              DoubleStream.of(0.02, 0.06, 0.18, 0.54)
                  .boxed()
                  .flatMap(
                      sd ->
                          Stream.of(
                              swinging(sd, 0, 0.2 * sd),
                              swinging(sd, 1.5 * sd, 0.2 * sd),
                              swinging(0.3 * sd, 0, 2 * sd))))
          .toList();

  private final double[] information = new double[SETTINGS];

  /** What the logs of the settings have still to move by. */
  private final double[] due = new double[SETTINGS];

  private long batches;

  RecursiveMle() {}

  RecursiveMle(Saved saved) {
    saved.numbers("information", information);
    saved.numbers("due", due);
    batches = saved.whole("batches");
  }

  @Override
  public DynamicsSearch copy() {
    return new RecursiveMle(save());
  }

  @Override
  public Saved save() {
    return new Saved().put("information", information).put("due", due).put("batches", batches);
  }

  @Override
  public List<Dynamics> first() {
    return Stream.concat(
            IntStream.range(0, FIRST_RIVAL).mapToObj(i -> probe(START, i)), RIVALS.stream())
        .toList();
  }

  /** A third each on the estimate, on no drift, and on the other rivals. */
  @Override
  public Weights prior() {
    return Weights.of(
        IntStream.range(0, FIRST_RIVAL + RIVALS.size())
            .mapToDouble(
                i ->
                    i < FIRST_PROBE
                        ? MOOD_SHARES.share(i)
                        : i < FIRST_RIVAL ? 0 : i == FIRST_RIVAL ? 1 : 1.0 / (RIVALS.size() - 1))
            .toArray());
  }

  @Override
  public void review(
      DriftFilter filter, Weights updated, double[] logLikelihoods, boolean eventful) {
    filter.weights = weigh(filter.weights, logLikelihoods);
    for (int j = 0; j < SETTINGS; j++) {
      double slope =
          (logLikelihoods[FIRST_PROBE + 2 * j] - logLikelihoods[FIRST_PROBE + 2 * j + 1])
              / (2 * PROBE);
      if (Double.isFinite(slope)) {
        // The scores' mean square is the Fisher information.
        information[j] += slope * slope - information[j] / MEMORY;
        due[j] +=
            Math.max(-MAX_STEP, Math.min(MAX_STEP, slope / (MIN_INFORMATION + information[j])));
      }
    }
    if (++batches % BATCHES_PER_STEP == 0) {
      step(filter);
    }
  }

  private static Weights weigh(Weights before, double[] logLikelihoods) {
    Weights was = moods(before);
    Weights moods = was.times(logLikelihoods, 1);
    double[] logs = new double[logLikelihoods.length];
    Arrays.setAll(
        logs,
        i ->
            i < FIRST_PROBE
                ? faded(Math.exp(was.logTotal()), moods.logTotal())
                    + Math.log(
                        (1 - MOOD_CHANGE) * moods.share(i) + MOOD_CHANGE * MOOD_SHARES.share(i))
                : i < FIRST_RIVAL
                    ? Double.NEGATIVE_INFINITY
                    : faded(before.share(i), logLikelihoods[i]));
    return Weights.ofLogs(logs);
  }

  private static double faded(double share, double logLikelihood) {
    return (1 - 1 / MEMORY) * Math.log(Math.max(MIN_WEIGHT, share)) + POWER * logLikelihood;
  }

  /** Their total is the weight of the estimate. */
  private static Weights moods(Weights all) {
    return Weights.of(
        IntStream.range(0, FIRST_PROBE)
            .mapToDouble(i -> all.share(i) + Double.MIN_NORMAL)
            .toArray());
  }

  private void step(DriftFilter filter) {
    KalmanParticle[] tracks = filter.tracks;
    Weights weights = filter.weights;
    int best = weights.heaviest();
    boolean beaten =
        weights.share(best) > CLEARLY * Math.exp(moods(weights).logTotal())
            && !tracks[best].dynamics.isStill;
    Dynamics estimate = tracks[beaten ? best : 0].dynamics;
    for (int j = 0; j < SETTINGS && !beaten; j++) {
      estimate = estimate.times(j, Math.exp(due[j]));
    }
    estimate = estimate.bounded(SETTINGS);
    for (int i = 0; i < FIRST_RIVAL; i++) {
      tracks[i] = new KalmanParticle(tracks[beaten ? best : i], probe(estimate, i));
    }
    Arrays.fill(due, 0);
    if (beaten) {
      filter.weights =
          Weights.of(
              IntStream.range(0, tracks.length)
                  .mapToDouble(
                      i ->
                          i < FIRST_PROBE
                              ? MOOD_SHARES.share(i) * weights.share(best)
                              : weights.share(i))
                  .toArray());
    }
  }

  private static Dynamics probe(Dynamics estimate, int track) {
    return track < FIRST_PROBE
        ? estimate.swinging(MOODS[track])
        : estimate.times(
            (track - FIRST_PROBE) / 2, Math.exp((track - FIRST_PROBE) % 2 == 0 ? PROBE : -PROBE));
  }

  /** With a jump in about three weeks. */
  private static Dynamics swinging(double slowSd, double fastSd, double walkPerRootDay) {
    return new Dynamics(
        new double[] {walkPerRootDay, 0.8 * slowSd, slowSd, 7200, fastSd, 500, 0.05, 0.1});
  }
}
