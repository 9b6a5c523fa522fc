package dev.gemel.inference.filter;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * What earlier windows of observations have said of some parameters: a normal belief under each
 * hypothesis of how they drift. The hypotheses are weighted by predictive likelihood and mixed a
 * little at each window (Blom and Bar-Shalom, 1988). Immutable.
 */
public final class Memory {
  private static final double SWITCH = 0.01;

  /** A cloud is about as wide as so many windows would leave it, unless the belief is wider. */
  private static final double WINDOWS = 8;

  /**
   * But it is not widened beyond a tenth of the prior's spread, since likelihoods are not normal.
   */
  private static final double OVER_PRIOR = 100;

  private final MeanCovariance prior;
  private final List<MeanCovariance> beliefs;
  private final Weights weights;

  /** The information in the latest windows. */
  private final RealMatrix recent;

  /** Knows only the prior, and has room for so many hypotheses of drift. */
  public Memory(Gaussian prior, int hypotheses) {
    this.prior = MeanCovariance.of(prior);
    beliefs = Collections.nCopies(hypotheses, this.prior);
    weights = Weights.equal(hypotheses);
    recent = this.prior.covariance().scalarMultiply(0);
  }

  private Memory(
      MeanCovariance prior, List<MeanCovariance> beliefs, Weights weights, RealMatrix recent) {
    this.prior = prior;
    this.beliefs = beliefs;
    this.weights = weights;
    this.recent = recent;
  }

  /** One that was saved. */
  @Internal
  public Memory(Saved saved) {
    this(
        MeanCovariance.restore(saved.part("prior")),
        saved.parts("beliefs").stream().map(MeanCovariance::restore).toList(),
        Weights.restore(saved.part("weights")),
        MeanCovariance.square(saved.numbers("recent")));
  }

  @Internal
  public Saved save() {
    return new Saved()
        .put("prior", prior.save())
        .putAll("beliefs", beliefs, MeanCovariance::save)
        .put("weights", weights.save())
        .put("recent", MeanCovariance.rows(recent));
  }

  /** The normal distribution with the posterior's mean and covariance. */
  public Gaussian summary() {
    return MeanCovariance.ofMixture(beliefs, weights).normal();
  }

  /** The chance of each hypothesis. */
  public Weights hypotheses() {
    return weights;
  }

  /** The posterior under one hypothesis. */
  public Gaussian given(int hypothesis) {
    return beliefs.get(hypothesis).normal();
  }

  /**
   * After the parameters have taken a random step, whose variance is given for each hypothesis and
   * parameter. No step makes a parameter less certain than the prior had it.
   */
  public Memory drifted(List<double[]> variances) {
    MeanCovariance all = MeanCovariance.ofMixture(beliefs, weights);
    double[] shares = new double[beliefs.size()];
    List<MeanCovariance> next = new ArrayList<>();
    for (int k = 0; k < shares.length; k++) {
      double stays = (1 - SWITCH) * weights.share(k);
      shares[k] = stays + SWITCH / shares.length;
      MeanCovariance mixed =
          MeanCovariance.ofMixture(
              List.of(beliefs.get(k), all), Weights.of(stays, SWITCH / shares.length));
      RealMatrix wider = mixed.covariance().copy();
      for (int j = 0; j < wider.getRowDimension(); j++) {
        double room = prior.covariance().getEntry(j, j) - wider.getEntry(j, j);
        wider.addToEntry(j, j, Math.max(0, Math.min(room, variances.get(k)[j])));
      }
      next.add(new MeanCovariance(mixed.mean(), wider));
    }
    return new Memory(prior, next, Weights.of(shares), recent);
  }

  Memory taught(List<DirectionalLikelihood> lessons) {
    MeanCovariance[] next = beliefs.toArray(MeanCovariance[]::new);
    double[] logEvidence = new double[next.length];
    RealMatrix information = recent.scalarMultiply(1 - 1 / WINDOWS);
    for (DirectionalLikelihood lesson : lessons) {
      for (int k = 0; k < next.length; k++) {
        logEvidence[k] += lesson.logEvidence(next[k]);
        next[k] = lesson.teach(next[k]);
      }
      information =
          information.add(
              lesson
                  .direction()
                  .outerProduct(lesson.direction())
                  .scalarMultiply(lesson.information()));
    }
    return new Memory(prior, List.of(next), weights.times(logEvidence, 1), information);
  }

  /**
   * Where the next window's particles are drawn. Within a belief that rests on very many windows,
   * one more would tell them apart by little but noise.
   */
  Gaussian cloud() {
    MeanCovariance belief = MeanCovariance.ofMixture(beliefs, weights);
    RealMatrix precision =
        recent.add(MeanCovariance.mapped(prior.covariance(), value -> OVER_PRIOR / value));
    RealMatrix whiten = MeanCovariance.mapped(precision, Math::sqrt);
    RealMatrix colour = MeanCovariance.mapped(precision, value -> 1 / Math.sqrt(value));
    RealMatrix wider =
        MeanCovariance.mapped(
            whiten.multiply(belief.covariance()).multiply(whiten), value -> Math.max(1, value));
    return new MeanCovariance(belief.mean(), colour.multiply(wider).multiply(colour)).normal();
  }
}
