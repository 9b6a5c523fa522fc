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
 * The posterior of some parameters given earlier windows of observations: a normal distribution
 * under each hypothesis of how they drift. The hypotheses are weighted by predictive likelihood and
 * mixed at each window, as interacting multiple models (Blom and Bar-Shalom, 1988). Immutable.
 */
public final class Memory {
  private static final double SWITCH_PROBABILITY = 0.01;

  /** Particles are drawn at least as widely as a posterior from this many windows alone. */
  private static final double WINDOWS = 8;

  /** That widening stops at a tenth of the prior's deviation, since likelihoods are not normal. */
  private static final double MIN_PRECISION_RATIO = 100;

  private final MeanCovariance prior;
  private final List<MeanCovariance> beliefs;
  private final Weights weights;

  /** The precision that the latest windows added, exponentially discounted. */
  private final RealMatrix recent;

  /** The likelihood of the latest window. It is not saved. */
  private final List<DirectionalLikelihood> latest;

  /** The prior, under each of this many hypotheses of drift. */
  public Memory(Gaussian prior, int hypotheses) {
    this.prior = MeanCovariance.of(prior);
    beliefs = Collections.nCopies(hypotheses, this.prior);
    weights = Weights.equal(hypotheses);
    recent = this.prior.covariance().scalarMultiply(0);
    latest = List.of();
  }

  private Memory(
      MeanCovariance prior, List<MeanCovariance> beliefs, Weights weights, RealMatrix recent) {
    this(prior, beliefs, weights, recent, List.of());
  }

  private Memory(
      MeanCovariance prior,
      List<MeanCovariance> beliefs,
      Weights weights,
      RealMatrix recent,
      List<DirectionalLikelihood> latest) {
    this.latest = latest;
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
    return moments().normal();
  }

  private MeanCovariance moments() {
    return MeanCovariance.ofMixture(beliefs, weights::share);
  }

  /** The posterior probability of each hypothesis. */
  public Weights hypotheses() {
    return weights;
  }

  /** The posterior under one hypothesis. */
  public Gaussian given(int hypothesis) {
    return beliefs.get(hypothesis).normal();
  }

  /**
   * After the parameters have taken a random step, whose variance is given for each hypothesis and
   * parameter. No step makes a parameter less certain than the prior had it. If the number of
   * hypotheses has changed, each starts from the overall posterior.
   */
  public Memory drifted(List<double[]> variances) {
    MeanCovariance all = moments();
    int count = variances.size();
    if (count != beliefs.size()) {
      return new Memory(prior, Collections.nCopies(count, all), Weights.equal(count), recent)
          .drifted(variances);
    }
    double[] shares = new double[count];
    List<MeanCovariance> next = new ArrayList<>();
    for (int k = 0; k < shares.length; k++) {
      double stays = (1 - SWITCH_PROBABILITY) * weights.share(k);
      shares[k] = stays + SWITCH_PROBABILITY / shares.length;
      MeanCovariance mixed =
          MeanCovariance.ofMixture(
              List.of(beliefs.get(k), all), Weights.of(stays, SWITCH_PROBABILITY / count)::share);
      RealMatrix wider = mixed.covariance().copy();
      for (int j = 0; j < wider.getRowDimension(); j++) {
        double room = prior.covariance().getEntry(j, j) - wider.getEntry(j, j);
        wider.addToEntry(j, j, Math.max(0, Math.min(room, variances.get(k)[j])));
      }
      next.add(new MeanCovariance(mixed.mean(), wider));
    }
    return new Memory(prior, next, Weights.of(shares), recent);
  }

  Memory updated(List<DirectionalLikelihood> factors) {
    MeanCovariance[] next = beliefs.toArray(MeanCovariance[]::new);
    double[] logEvidence = new double[next.length];
    RealMatrix information = recent.scalarMultiply(1 - 1 / WINDOWS);
    for (DirectionalLikelihood factor : factors) {
      for (int k = 0; k < next.length; k++) {
        logEvidence[k] += factor.logEvidence(next[k]);
        next[k] = factor.update(next[k]);
      }
      RealMatrix outer = factor.direction().outerProduct(factor.direction());
      information = information.add(outer.scalarMultiply(factor.information()));
    }
    return new Memory(prior, List.of(next), weights.times(logEvidence, 1), information, factors);
  }

  /** What the latest window alone makes of another prior. */
  @Internal
  public Gaussian latestGiven(Gaussian other) {
    MeanCovariance belief = MeanCovariance.of(other);
    for (DirectionalLikelihood factor : latest) {
      belief = factor.update(belief);
    }
    return belief.normal();
  }

  /**
   * The distribution of the next window's particles. It is wider than a posterior from very many
   * windows, within which the weights from one more window would be mostly Monte Carlo noise.
   */
  Gaussian initialDistribution() {
    MeanCovariance belief = moments();
    RealMatrix precision =
        recent.add(MeanCovariance.mapped(prior.covariance(), value -> MIN_PRECISION_RATIO / value));
    RealMatrix whiten = MeanCovariance.mapped(precision, Math::sqrt);
    RealMatrix colour = MeanCovariance.mapped(precision, value -> 1 / Math.sqrt(value));
    RealMatrix wider =
        MeanCovariance.mapped(
            whiten.multiply(belief.covariance()).multiply(whiten), value -> Math.max(1, value));
    return new MeanCovariance(belief.mean(), colour.multiply(wider).multiply(colour)).normal();
  }
}
