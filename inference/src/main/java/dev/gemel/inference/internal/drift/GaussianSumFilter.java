package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The posterior of a level's components under one hypothesis of its dynamics. Each possible {@link
 * Shock} adds a normal term, and the most alike terms are merged (Alspach and Sorenson, 1972;
 * Runnalls, 2007). Mutable.
 */
final class GaussianSumFilter {
  /**
   * How closely the mixture is followed.
   *
   * @param minOdds that a measurement must give a shock, for it to get a term
   */
  record Accuracy(int maxTerms, double minOdds) {}

  /** A merger that loses less information than this is made even if there is room. */
  private static final double NEGLIGIBLE_COST = 1e-3;

  /** How often a day's departure ends before midnight, by the open day. */
  private static final double RECOVERIES_PER_DAY = 0.1;

  /** A smaller departure can end by an ordinary shock. */
  private static final double MIN_TO_RECOVER = 0.5;

  final LevelModel model;
  final List<KalmanState> terms;

  /** For each shock, the probability that one has happened which has no term yet. */
  final double[] pending;

  /** Starts from normal priors for the log level and for its response to pressure. */
  GaussianSumFilter(Dynamics dynamics, Normal level, Normal response) {
    model = new LevelModel(dynamics);
    KalmanState state =
        new KalmanState(new double[model.size], new double[model.size * model.size]);
    for (int i = 0; i < model.size; i++) {
      state.add(i, 0, model.stationaryVariance(i));
    }
    state.add(LevelModel.WALK, level.mean(), level.variance());
    state.add(LevelModel.RESPONSE, response.mean(), response.variance());
    terms = new ArrayList<>(List.of(state));
    pending = new double[Shock.ALL.size()];
  }

  private GaussianSumFilter(Dynamics dynamics, Stream<KalmanState> terms, double[] pending) {
    model = new LevelModel(dynamics);
    this.terms = terms.collect(Collectors.toCollection(ArrayList::new));
    this.pending = pending;
  }

  /** The mean and variance of a normal distribution. */
  record Normal(double mean, double variance) {}

  GaussianSumFilter copy() {
    return new GaussianSumFilter(
        model.dynamics, terms.stream().map(KalmanState::copy), pending.clone());
  }

  /** Moves on by a step, to a measurement under this pressure. */
  void predict(TimeStep step, double pressure) {
    model.at(step, pressure);
    for (KalmanState term : terms) {
      term.predict(model);
    }
    allowForRecovery(Math.min(0.5, RECOVERIES_PER_DAY * step.openDays));
    for (int i = 0; i < pending.length; i++) {
      Shock shock = Shock.ALL.get(i);
      pending[i] =
          Math.min(
              0.5, pending[i] * model.decays[shock.component] + shock.chance(model.dynamics, step));
    }
  }

  /**
   * Adds the term in which today's departure has just ended. Without it, the return to normal could
   * pass for a lasting step the other way, which would stand alone after midnight.
   */
  private void allowForRecovery(double chance) {
    KalmanState departed = null;
    for (KalmanState term : terms) {
      if (Math.abs(term.mean[LevelModel.DAY]) > MIN_TO_RECOVER
          && (departed == null || term.weight > departed.weight)) {
        departed = term;
      }
    }
    if (departed != null && chance > 0) {
      KalmanState recovered = departed.copy();
      recovered.reset(LevelModel.DAY, model.stationaryVariance(LevelModel.DAY));
      recovered.weight *= chance;
      departed.weight -= recovered.weight;
      terms.add(recovered);
    }
  }

  /** The log predictive likelihood of a measurement, by the heaviest term; nothing is learned. */
  double logLikelihood(Measurement measurement, double offset) {
    KalmanState main = heaviest();
    main.project(model, offset);
    return measurement.update(main.levelMean, main.levelVariance).logLikelihood();
  }

  /** Learns from a measurement of {@code offset} plus the level, and returns its log likelihood. */
  double update(Measurement measurement, double offset, Accuracy accuracy) {
    KalmanState main = heaviest();
    main.project(model, offset);
    Measurement.Updated usual = measurement.update(main.levelMean, main.levelVariance);
    double unseen = branch(main, usual, measurement.isOutlier(usual) ? 0 : accuracy.minOdds);
    double best = Double.NEGATIVE_INFINITY;
    double total = 0;
    for (int i = 0; i < terms.size(); i++) {
      KalmanState term = terms.get(i);
      Measurement.Updated level = usual;
      if (term != main) {
        term.project(model, offset);
        level = measurement.update(term.levelMean, term.levelVariance);
      }
      term.update(level);
      // The weights so far are relative to the best likelihood so far.
      if (level.logLikelihood() > best) {
        double factor = i == 0 ? 0 : Math.exp(best - level.logLikelihood());
        for (int j = 0; j < i; j++) {
          terms.get(j).weight *= factor;
        }
        total *= factor;
        best = level.logLikelihood();
      } else {
        term.weight *= Math.exp(level.logLikelihood() - best);
      }
      total += term.weight;
    }
    for (KalmanState term : terms) {
      term.weight /= total;
    }
    reduce(accuracy.maxTerms);
    return best + Math.log(total * unseen);
  }

  /**
   * Gives each shock that may matter a term, which descends from the main one. The others stay
   * pending, and are weighed as if the measurement were normal.
   *
   * @return the factor by which those change the likelihood
   */
  private double branch(KalmanState main, Measurement.Updated usual, double minOdds) {
    double score = (usual.mean() - main.levelMean) / main.levelVariance;
    double information =
        Math.max(0, main.levelVariance - usual.variance())
            / (main.levelVariance * main.levelVariance);
    double unseen = 1;
    for (int i = 0; i < pending.length; i++) {
      Shock shock = Shock.ALL.get(i);
      double chance = pending[i];
      if (chance == 0) {
        continue;
      }
      double variance =
          shock.variance * model.loadings[shock.component] * model.loadings[shock.component];
      double shrinkage = 1 / (1 + variance * information);
      double bayesFactor =
          Math.sqrt(shrinkage) * Math.exp(score * score * variance * shrinkage / 2);
      if (minOdds == 0 || (bayesFactor > 1 && chance * bayesFactor > minOdds)) {
        KalmanState term = main.copy();
        term.add(shock.component, shock.mean(model), shock.variance);
        terms.forEach(each -> each.weight *= 1 - chance);
        term.weight = chance;
        terms.add(term);
        pending[i] = 0;
      } else {
        unseen *= 1 - chance + chance * bayesFactor;
        pending[i] = chance * bayesFactor / (1 - chance + chance * bayesFactor);
      }
    }
    return unseen;
  }

  private void reduce(int maxTerms) {
    if (terms.size() > 1) {
      terms.removeIf(term -> !(term.weight > 1e-9));
    }
    while (terms.size() > 1) {
      double least = Double.POSITIVE_INFINITY;
      int keep = 0;
      int drop = 1;
      for (int a = 0; a < terms.size(); a++) {
        for (int b = a + 1; b < terms.size(); b++) {
          double cost = terms.get(a).costOfMerging(terms.get(b));
          if (cost < least) {
            least = cost;
            keep = a;
            drop = b;
          }
        }
      }
      if (terms.size() <= maxTerms && least > NEGLIGIBLE_COST) {
        return;
      }
      terms.get(keep).merge(terms.remove(drop));
    }
  }

  private KalmanState heaviest() {
    KalmanState heaviest = terms.get(0);
    for (KalmanState term : terms) {
      heaviest = term.weight > heaviest.weight ? term : heaviest;
    }
    return heaviest;
  }

  double mean(ToDoubleFunction<KalmanState> value) {
    double sum = 0;
    for (KalmanState term : terms) {
      sum += term.weight * value.applyAsDouble(term);
    }
    return sum;
  }

  Saved save() {
    return new Saved()
        .put("dynamics", model.dynamics.save())
        .putAll("terms", terms, KalmanState::save)
        .put("pending", pending);
  }

  static GaussianSumFilter restore(Saved saved) {
    return new GaussianSumFilter(
        Dynamics.restore(saved.part("dynamics")),
        saved.parts("terms").stream().map(KalmanState::restore),
        saved.numbers("pending"));
  }
}
