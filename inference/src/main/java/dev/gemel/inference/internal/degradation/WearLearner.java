package dev.gemel.inference.internal.degradation;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.smc.LogDensity;
import dev.gemel.inference.smc.SmcSampler;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of a fleet's {@link WearModel}. Each particle is a vector of parameters, under
 * which every machine's state is filtered exactly: a Rao-Blackwellised particle filter, whose
 * particles are reweighted and moved as the readings grow (Chopin, 2002).
 */
public final class WearLearner extends Stateful<WearLearner> {
  private static final int PARTICLES = 128;
  private static final int MAX_LIVES = 100;
  private static final int MAX_BETWEEN_FITS = 2000;
  private static final double GROWTH_BETWEEN_FITS = 0.4;

  /** Up to this many points, a posterior takes in even the latest reading. */
  private static final int FEW_POINTS = 60;

  private static final double DEFAULT_LIFE = 30 * 86_400;
  private static final double VAGUE_SD = 2.5;

  /** A machine in use, and its age now. */
  public record InUse(WearPath path, double age) {}

  /**
   * The life of a new machine, and what is left of those in use, by name.
   *
   * @param key a seed that differs from draw to draw
   */
  public record Lives(
      Distribution life, Map<String, ToDoubleFunction<RandomStream>> remaining, long key) {}

  private final double failsAt;
  private final @Nullable MeanPrior meanLife;

  @Stored private List<WearPath> finished = new ArrayList<>();
  @Stored private long readings;
  @Stored private long fitAt = 8;

  /** The particles, with the scale and the lives that they were fitted to. */
  private @Nullable SmcSampler sampler;

  @Stored private @Nullable WearScale scale;
  @Stored private List<WearPath> fitted = new ArrayList<>();

  public WearLearner(double failsAt, @Nullable MeanPrior meanLife) {
    this.failsAt = failsAt;
    this.meanLife = meanLife;
  }

  /** A machine has been made new. */
  public void finish(WearPath path) {
    if (path.size() > 1) {
      finished.add(path);
      finished.subList(0, Math.max(0, finished.size() - MAX_LIVES)).clear();
    }
  }

  /** One more reading has gone into the lives that go on. */
  public void read(Supplier<List<WearPath>> ongoing) {
    if (++readings >= fitAt) {
      fitAt =
          readings
              + Math.min(MAX_BETWEEN_FITS, 1 + (long) (GROWTH_BETWEEN_FITS * (double) readings));
      fit(lives(ongoing.get()));
    }
  }

  /** Of too many, those that have worn furthest. */
  private List<WearPath> lives(List<WearPath> ongoing) {
    return Stream.concat(finished.stream(), ongoing.stream())
        .filter(path -> path.size() > 0)
        .sorted(Comparator.comparingDouble(path -> -Math.abs(path.last() - path.values()[0])))
        .limit(MAX_LIVES)
        .toList();
  }

  private void fit(List<WearPath> lives) {
    WearScale wanted = scaleOf(lives);
    if (sampler == null
        || scale == null
        || Math.abs(scale.share(wanted.fresh())) > 0.15
        || Math.abs(Math.log(wanted.life() / scale.life())) > VAGUE_SD) {
      scale = wanted;
      sampler = SmcSampler.fromPrior(scale, PARTICLES, 4);
    }
    fitted = new ArrayList<>(lives);
    sampler = sampler.advance(likelihood(scale, lives));
  }

  /** The readings give the prior its scale, so that the units do not matter. */
  private WearScale scaleOf(List<WearPath> lives) {
    double fresh = fresh(lives);
    if (meanLife != null) {
      Lognormal stated = meanLife.distribution();
      return new WearScale(fresh, failsAt, Math.exp(stated.mu()), stated.sigma());
    }
    double seconds = lives.stream().mapToDouble(path -> path.lastAge() - path.ages()[0]).sum();
    double worn =
        lives.stream()
            .mapToDouble(path -> (path.last() - path.values()[0]) / (failsAt - fresh))
            .sum();
    return new WearScale(
        fresh, failsAt, seconds > 0 ? seconds / Math.max(0.02, worn) : DEFAULT_LIFE, VAGUE_SD);
  }

  /** The median first reading of those that were seen new, or else a low one of all. */
  private double fresh(List<WearPath> lives) {
    boolean anyNew = lives.stream().anyMatch(WearPath::fromNew);
    double[] ways =
        lives.stream()
            .filter(path -> path.fromNew() || !anyNew)
            .mapToDouble(path -> failsAt - path.values()[0])
            .toArray();
    double way =
        ways.length == 0
            ? failsAt
            : new Draws(ways).quantile(anyNew ? 0.5 : StatUtils.mean(ways) > 0 ? 0.9 : 0.1);
    return failsAt - (way == 0 ? 1 : way);
  }

  private static LogDensity likelihood(WearScale scale, List<WearPath> lives) {
    List<WearPath> all = List.copyOf(lives);
    return parameters -> {
      WearModel model = new WearModel(scale, parameters);
      double sum = 0;
      for (WearPath path : all) {
        sum += model.logLikelihood(path);
      }
      return Double.isNaN(sum) ? Double.NEGATIVE_INFINITY : sum;
    };
  }

  public Posterior<Lives> posterior(Map<String, InUse> machines) {
    List<WearPath> lives = lives(machines.values().stream().map(InUse::path).toList());
    WearLearner ahead = copy();
    if (sampler == null || lives.stream().mapToInt(WearPath::size).sum() <= FEW_POINTS) {
      ahead.fit(lives);
    }
    SmcSampler particles = requireNonNull(ahead.sampler);
    WearScale units = requireNonNull(ahead.scale);
    Weights weights = particles.weights();
    double fresh = fresh(lives);
    WearModel likeliest = new WearModel(units, particles.mode());
    Map<String, Double> inflations = new HashMap<>();
    machines.forEach((name, it) -> inflations.put(name, likeliest.inflation(it.path, lives)));
    BiFunction<double[], RandomStream, Lives> given =
        (parameters, random) -> {
          WearModel model = new WearModel(units, parameters);
          Map<String, ToDoubleFunction<RandomStream>> remaining = new HashMap<>();
          machines.forEach(
              (name, it) ->
                  remaining.put(
                      name,
                      model.remaining(
                          it.path, it.age, requireNonNull(inflations.get(name)), random)));
          return new Lives(model.life(fresh), remaining, random.source().nextLong());
        };
    return Posterior.of(
        "wear",
        readings,
        horizon -> random -> given.apply(particles.particle(weights.pick(random)), random),
        horizon -> given.apply(particles.mode(), RandomStream.of(0)));
  }

  public double effectiveSize() {
    return sampler == null ? Double.NaN : sampler.weights().effectiveSize();
  }

  @Override
  public Saved save() {
    return super.save().putIfAny("particles", sampler, SmcSampler::save);
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    sampler =
        saved
            .find("particles")
            .map(
                part ->
                    SmcSampler.restore(
                        part, requireNonNull(scale), likelihood(requireNonNull(scale), fitted)))
            .orElse(null);
  }
}
