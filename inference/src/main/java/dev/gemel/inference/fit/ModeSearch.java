package dev.gemel.inference.fit;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.mcmc.Nuts;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Prior;
import dev.gemel.inference.smc.SmcSampler;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The modes of a posterior that a search from several starts finds, the highest first. */
record ModeSearch(FitPosterior target, List<LaplaceApproximation> modes) {
  /** A mode is located to within this much log density. */
  static final double TOLERANCE = 0.02;

  private static final int PRIOR_DRAWS = 200;

  /** A mode this much lower than the highest has no weight worth sampling. */
  private static final double NEGLIGIBLE = 8;

  /**
   * Searches, and where the density has a kink, again on nodes that are fine around it.
   *
   * @throws IllegalArgumentException if no member of the family could have generated the sample
   */
  static ModeSearch of(FitPosterior target, RandomStream random) {
    ModeSearch result = search(target, random);
    for (int pass = 0;
        pass < 2
            && target.form.kink().isPresent()
            && target.nodes.list().size() < target.exact.list().size();
        pass++) {
      result = search(target.focused(result.top().point()), random);
    }
    return result;
  }

  private static ModeSearch search(FitPosterior target, RandomStream random) {
    int parts = target.form.family().parts();
    int searches = parts > 1 ? 3 * parts : target.form.isSmooth() ? 1 : 2;
    List<double[]> starts = new ArrayList<>();
    double[] origin = new double[target.dimension()];
    if (Double.isFinite(target.at(origin))) {
      starts.add(origin);
    }
    for (int batch = 0; starts.size() < searches && batch < searches + 10; batch++) {
      bestPriorDraw(target, parts > 1 ? PRIOR_DRAWS / 10 : PRIOR_DRAWS, random)
          .ifPresent(starts::add);
    }
    if (starts.isEmpty()) {
      throw new IllegalArgumentException("none of its members could have given all the values");
    }
    return among(
        target, starts.stream().map(start -> LaplaceApproximation.from(start, target, TOLERANCE)));
  }

  ModeSearch with(LaplaceApproximation mode) {
    return among(target, Stream.concat(modes.stream(), Stream.of(mode)));
  }

  private static ModeSearch among(FitPosterior target, Stream<LaplaceApproximation> modes) {
    List<LaplaceApproximation> found =
        modes.sorted(Comparator.comparingDouble(mode -> -mode.logDensity())).toList();
    List<LaplaceApproximation> distinct = new ArrayList<>();
    List<Gaussian> taken = new ArrayList<>();
    for (LaplaceApproximation mode : found) {
      if (mode.logDensity() > found.get(0).logDensity() - NEGLIGIBLE
          && taken.stream()
              .allMatch(
                  known ->
                      Arrays.stream(known.toStandard(mode.point())).map(z -> z * z).sum() > 2)) {
        distinct.add(mode);
        taken.add(mode.normal(1));
      }
    }
    return new ModeSearch(target, distinct);
  }

  /** The best of some draws from the prior, with the location left near the sample's. */
  private static Optional<double[]> bestPriorDraw(
      FitPosterior target, int draws, RandomStream random) {
    double[] best = null;
    double logDensity = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < draws; i++) {
      double[] scores = DoubleStream.generate(random::normal).limit(target.dimension()).toArray();
      scores[0] *= target.form.family().parts() > 1 ? 0.02 : 1;
      double value = target.at(scores);
      if (value > logDensity) {
        best = scores;
        logDensity = value;
      }
    }
    return Optional.ofNullable(best);
  }

  LaplaceApproximation top() {
    return modes.get(0);
  }

  /** Akaike's estimate of the predictive score, which screens out clearly worse families. */
  double akaikeScore() {
    WeightedSample nodes = target.nodes;
    return target.logLikelihood(top().point(), nodes)
        + nodes.total(nodes::logJacobian)
        - target.dimension();
  }

  /**
   * Samples the posterior: by NUTS if it is smooth, otherwise by independent SMC runs that temper
   * from the modes found, and from the prior in case one was missed.
   */
  Chains sample(boolean thorough, long seed) {
    if (target.form.isSmooth()) {
      return Nuts.of(target)
          .warmup(thorough ? 120 : 40)
          .draws(thorough ? 400 : 60)
          .maxDepth(thorough ? 8 : 5)
          .acceptance(0.85)
          .sample(top().normal(1), seed);
    }
    int particles = thorough ? 400 : 80;
    Prior reference = reference();
    double[][][] runs = new double[4][][];
    for (int run = 0; run < runs.length; run++) {
      SmcSampler sampler = tempered(reference, particles, RandomStream.derive(seed, run));
      runs[run] =
          Arrays.stream(sampler.weights().resample(particles, RandomStream.of(seed, run, 1)))
              .mapToObj(sampler::particle)
              .toArray(double[][]::new);
    }
    return new Chains(runs, 0);
  }

  /** The log marginal likelihood. */
  double logEvidence(long seed) {
    return tempered(reference(), 1600, seed).logEvidence();
  }

  private SmcSampler tempered(Prior reference, int particles, long seed) {
    SmcSampler sampler =
        SmcSampler.fromPrior(reference, particles, seed)
            .advance(scores -> target.at(scores) - reference.at(scores));
    if (sampler.refused() > 0) {
      throw new IllegalArgumentException("too few of its members could have given all the values");
    }
    return sampler;
  }

  private Prior reference() {
    List<Gaussian> parts = new ArrayList<>(modes.stream().map(mode -> mode.normal(1.2)).toList());
    parts.add(top().normal(3));
    parts.add(Gaussian.standard(new double[target.dimension()]));
    double[] shares = new double[parts.size()];
    Arrays.setAll(shares, i -> i < modes.size() ? 0.75 / modes.size() : 0.125);
    Weights weights = Weights.of(shares);
    return new Prior() {
      @Override
      public double[] sample(RandomStream random) {
        return parts.get(weights.pick(random)).sample(random);
      }

      @Override
      public double at(double[] scores) {
        double density = 0;
        for (int i = 0; i < shares.length; i++) {
          density += shares[i] * Math.exp(parts.get(i).logDensity(scores));
        }
        return Math.log(density);
      }
    };
  }
}
