package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.smc.LogDensity;
import dev.gemel.inference.smc.SmcSampler;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An SMC posterior in each family, and the families' weights by marginal likelihood, which is the
 * product of their predictive likelihoods. Immutable.
 */
final class FamilyPosteriors {
  /** A family this far behind in log evidence is not updated until the data have grown fourfold. */
  private static final double MAX_LOG_EVIDENCE_DEFICIT = 20;

  /** The mixture joins the other families once this many durations have ended. */
  private static final int ENOUGH_FOR_MIXTURE = 40;

  /**
   * One family's posterior.
   *
   * @param seen the data of its last update; null before the first
   * @param count their size, from which the next update of a lagging family is timed
   * @param current whether those are the latest data; if not, the family has no weight
   */
  private record Fit(
      LearnedFamily family,
      SmcSampler sampler,
      @Nullable DurationHistogram seen,
      double count,
      boolean current) {
    static Fit prior(
        LearnedFamily family,
        List<LearnedFamily> all,
        double logAnchor,
        long seed,
        boolean current) {
      SmcSampler sampler =
          SmcSampler.fromPrior(
              new FamilyPrior(family, logAnchor),
              all.size() == 1 ? 512 : 192,
              RandomStream.derive(seed, all.indexOf(family)));
      return new Fit(family, sampler, null, 0, current);
    }
  }

  private final List<Fit> fits;
  private final @Nullable MeanPrior meanPrior;
  private final double logAnchor;
  private final Weights weights;

  private FamilyPosteriors(List<Fit> fits, @Nullable MeanPrior meanPrior, double logAnchor) {
    this.logAnchor = logAnchor;
    this.fits = fits;
    this.meanPrior = meanPrior;
    weights =
        Weights.ofLogs(
            fits.stream()
                .mapToDouble(
                    fit ->
                        fit.current
                            ? Math.log(fit.family.priorWeight) + fit.sampler.logEvidence()
                            : Double.NEGATIVE_INFINITY)
                .toArray());
  }

  /** The priors of these families, around a typical duration. */
  static FamilyPosteriors prior(
      List<LearnedFamily> families, double anchor, @Nullable MeanPrior meanPrior, long seed) {
    List<Fit> fits =
        families.stream()
            .map(family -> Fit.prior(family, families, Math.log(anchor), seed, true))
            .toList();
    return new FamilyPosteriors(fits, meanPrior, Math.log(anchor));
  }

  /** The posteriors given all the durations in a histogram. */
  FamilyPosteriors given(DurationHistogram histogram) {
    DurationLikelihood likelihood = new DurationLikelihood(histogram);
    DurationHistogram seen = histogram.copy();
    List<Fit> next = new ArrayList<>();
    for (int i = 0; i < fits.size(); i++) {
      Fit fit = fits.get(i);
      boolean early =
          fit.family == LearnedFamily.MIXTURE
              && fits.size() > 1
              && histogram.ended() < ENOUGH_FOR_MIXTURE;
      boolean lagging =
          weights.share(i) < Math.exp(-MAX_LOG_EVIDENCE_DEFICIT)
              && histogram.count() < 4 * fit.count;
      next.add(
          early || lagging
              ? new Fit(fit.family, fit.sampler, fit.seen, early ? 0 : fit.count, false)
              : new Fit(
                  fit.family,
                  fit.sampler.advance(likelihood.of(fit.family, meanPrior)),
                  seen,
                  histogram.count(),
                  true));
    }
    return new FamilyPosteriors(next, meanPrior, logAnchor);
  }

  LearnedFamily likeliest() {
    return fits.get(weights.heaviest()).family;
  }

  /** The most probable distribution of the most probable family. */
  Distribution mode() {
    return likeliest().distribution(fits.get(weights.heaviest()).sampler.mode());
  }

  /**
   * Draws a function of the distribution, which is computed once for each particle. Thread-safe.
   */
  <T> Function<RandomStream, T> sampler(Function<Distribution, T> function) {
    Map<Integer, T> known = new ConcurrentHashMap<>();
    return random -> {
      int family = weights.pick(random);
      Fit fit = fits.get(family);
      int particle = fit.sampler.weights().pick(random);
      return known.computeIfAbsent(
          particle * fits.size() + family,
          key -> function.apply(fit.family.distribution(fit.sampler.particle(particle))));
    };
  }

  /** The effective number of particles of the most probable family. */
  double effectiveSize() {
    return fits.get(weights.heaviest()).sampler.weights().effectiveSize();
  }

  Saved save() {
    return new Saved()
        .put("log_anchor", logAnchor)
        .put("has_mean_prior", meanPrior != null)
        .putAll(
            "families",
            fits,
            fit ->
                fit.sampler
                    .save()
                    .put("family", fit.family.label())
                    .putIfAny("seen", fit.seen, DurationHistogram::save)
                    .put("count", fit.count)
                    .put("current", fit.current));
  }

  /**
   * Finds each family by its name. One that was not saved has no weight until the next update fits
   * it to all the data. {@code first} is the prior of the mean that the learner began with.
   */
  static FamilyPosteriors restore(
      Saved saved, List<LearnedFamily> families, @Nullable MeanPrior first, long seed) {
    MeanPrior meanPrior = saved.flag("has_mean_prior") ? first : null;
    double logAnchor = saved.number("log_anchor");
    Map<String, Saved> stored = new HashMap<>();
    saved.parts("families").forEach(fit -> stored.put(fit.text("family"), fit));
    List<Fit> fits = new ArrayList<>();
    for (LearnedFamily family : families) {
      Saved fit = stored.get(family.label());
      fits.add(
          fit == null
              ? Fit.prior(family, families, logAnchor, seed, false)
              : restore(fit, family, logAnchor, meanPrior));
    }
    return new FamilyPosteriors(fits, meanPrior, logAnchor);
  }

  private static Fit restore(
      Saved fit, LearnedFamily family, double logAnchor, @Nullable MeanPrior meanPrior) {
    DurationHistogram seen = null;
    LogDensity likelihood = point -> 0;
    if (fit.find("seen").isPresent()) {
      seen = new DurationHistogram();
      seen.restore(fit.part("seen"));
      likelihood = new DurationLikelihood(seen).of(family, meanPrior);
    }
    SmcSampler sampler = SmcSampler.restore(fit, new FamilyPrior(family, logAnchor), likelihood);
    return new Fit(family, sampler, seen, fit.number("count"), fit.flag("current"));
  }
}
