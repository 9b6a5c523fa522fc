package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.smc.LogDensity;
import dev.gemel.inference.smc.Prior;
import dev.gemel.inference.smc.SmcSampler;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An SMC posterior in each family, and the families' weights by marginal likelihood, which is the
 * product of their predictive likelihoods. Immutable.
 */
final class FamilyPosteriors {
  /** A family this far behind in log evidence rests until the data have grown fourfold. */
  private static final double HOPELESS = 20;

  /** The mixture joins the other families once this many spells have ended. */
  private static final int ENOUGH_FOR_MIXTURE = 40;

  /** One family's posterior, and the spells when it was last brought up to date; null for none. */
  private record Fit(
      LearnedFamily family,
      SmcSampler sampler,
      @Nullable DurationHistogram seen,
      double spells,
      boolean current) {}

  private final List<Fit> fits;
  private final @Nullable MeanPrior guess;
  private final double logAnchor;
  private final Weights weights;

  private FamilyPosteriors(List<Fit> fits, @Nullable MeanPrior guess, double logAnchor) {
    this.logAnchor = logAnchor;
    this.fits = fits;
    this.guess = guess;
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
      List<LearnedFamily> families, double anchor, @Nullable MeanPrior guess, long seed) {
    List<Fit> fits = new ArrayList<>();
    for (LearnedFamily family : families) {
      int particles = families.size() == 1 ? 512 : 192;
      Prior prior = new FamilyPrior(family, Math.log(anchor));
      fits.add(
          new Fit(
              family,
              SmcSampler.fromPrior(prior, particles, RandomStream.derive(seed, fits.size())),
              null,
              0,
              true));
    }
    return new FamilyPosteriors(fits, guess, Math.log(anchor));
  }

  /** The posteriors given all the spells in a sketch. */
  FamilyPosteriors given(DurationHistogram sketch) {
    DurationLikelihood likelihood = new DurationLikelihood(sketch);
    DurationHistogram seen = new DurationHistogram(sketch);
    List<Fit> next = new ArrayList<>();
    for (int i = 0; i < fits.size(); i++) {
      Fit fit = fits.get(i);
      boolean early =
          fit.family == LearnedFamily.MIXTURE
              && fits.size() > 1
              && sketch.ended() < ENOUGH_FOR_MIXTURE;
      boolean resting = weights.share(i) < Math.exp(-HOPELESS) && sketch.spells() < 4 * fit.spells;
      next.add(
          early || resting
              ? new Fit(fit.family, fit.sampler, fit.seen, early ? 0 : fit.spells, false)
              : new Fit(
                  fit.family,
                  fit.sampler.advance(likelihood.of(fit.family, guess)),
                  seen,
                  sketch.spells(),
                  true));
    }
    return new FamilyPosteriors(next, guess, logAnchor);
  }

  LearnedFamily likeliest() {
    return fits.get(weights.heaviest()).family;
  }

  /** The most probable distribution of the most probable family. */
  Distribution mode() {
    return likeliest().distribution(fits.get(weights.heaviest()).sampler.mode());
  }

  /**
   * Draws a function of the distribution, which is worked out once for each particle. Thread-safe.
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
        .put("guessed", guess != null)
        .putAll(
            "families",
            fits,
            fit ->
                fit.sampler
                    .save()
                    .put("family", fit.family.label())
                    .putIfAny("seen", fit.seen, DurationHistogram::save)
                    .put("spells", fit.spells)
                    .put("current", fit.current));
  }

  /** {@code first} is the guess that the learner began with. */
  static FamilyPosteriors restore(Saved saved, @Nullable MeanPrior first) {
    MeanPrior guess = saved.flag("guessed") ? first : null;
    double logAnchor = saved.number("log_anchor");
    List<Fit> fits = new ArrayList<>();
    for (Saved fit : saved.parts("families")) {
      LearnedFamily family = LearnedFamily.valueOf(fit.text("family").toUpperCase(Locale.ROOT));
      DurationHistogram seen = fit.find("seen").map(DurationHistogram::restore).orElse(null);
      LogDensity likelihood =
          seen == null ? point -> 0 : new DurationLikelihood(seen).of(family, guess);
      fits.add(
          new Fit(
              family,
              SmcSampler.restore(fit, new FamilyPrior(family, logAnchor), likelihood),
              seen,
              fit.number("spells"),
              fit.flag("current")));
    }
    return new FamilyPosteriors(fits, guess, logAnchor);
  }
}
