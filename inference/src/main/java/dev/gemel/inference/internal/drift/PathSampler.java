package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;

/** Draws a level's path over a horizon from the posterior of a filter. Thread-safe. */
final class PathSampler {
  /** The most that a log level rises within a path. Without it, long horizons would explode. */
  private static final double MAX_RISE = 2.5;

  private final LevelFilter filter;
  private final List<List<Gaussian>> terms;
  private final List<Weights> termWeights;
  private final TimeStep[] steps;
  private final double[] offsets;
  private final boolean largeShocks;

  /** Each value is the level's average over the {@code span} seconds ahead, or over its step. */
  PathSampler(LevelFilter from, Horizon horizon, double span, boolean largeShocks) {
    this.largeShocks = largeShocks;
    filter = from.copy();
    double length = Math.max(span, horizon.step);
    filter.predict(Math.max(from.time, horizon.wallClock), length, 0);
    terms =
        filter.particles.stream()
            .map(
                particle ->
                    particle.terms.stream()
                        .map(term -> new Gaussian(term.mean, term.covariance))
                        .toList())
            .toList();
    termWeights =
        filter.particles.stream()
            .map(each -> Weights.of(each.terms.stream().mapToDouble(t -> t.weight).toArray()))
            .toList();
    steps = new TimeStep[horizon.middles.length];
    Arrays.setAll(
        steps, i -> filter.step(horizon.middles[Math.max(0, i - 1)], horizon.middles[i], length));
    offsets = Arrays.stream(horizon.middles).map(t -> filter.pattern.logAhead(t, span)).toArray();
  }

  LevelPath draw(RandomStream random) {
    int chosen = filter.weights.pick(random);
    GaussianSumFilter particle = filter.particles.get(chosen);
    LevelModel model = new LevelModel(particle.model.dynamics);
    double[] state = terms.get(chosen).get(termWeights.get(chosen).pick(random)).sample(random);
    // A shock comes when its cumulative hazard has used up an exponential draw.
    double[] untilShock = new double[Shock.ALL.size()];
    Arrays.setAll(untilShock, i -> random.exponential() + Math.log1p(-particle.pending[i]));
    double[] path = new double[steps.length];
    double ceiling = 0;
    for (int i = 0; i < path.length; i++) {
      model.at(steps[i], 0);
      state[LevelModel.WALK] += model.trendDays * state[LevelModel.TREND];
      for (int j = 0; j < model.decays.length; j++) {
        state[j] *= model.decays[j];
        state[j] += model.noises[j] > 0 ? Math.sqrt(model.noises[j]) * random.normal() : 0;
      }
      for (int j = 0; j < untilShock.length; j++) {
        Shock shock = Shock.ALL.get(j);
        untilShock[j] -= shock.chance(model.dynamics, steps[i]);
        if (untilShock[j] < 0 && (largeShocks || !shock.isLarge())) {
          state[shock.component] += shock.mean(model) + Math.sqrt(shock.variance) * random.normal();
          untilShock[j] = random.exponential();
        }
      }
      double level = model.level(state);
      ceiling = i == 0 ? Math.max(level, state[LevelModel.WALK]) + MAX_RISE : ceiling;
      path[i] = Math.exp(offsets[i] + Math.min(ceiling, level));
    }
    return new LevelPath(path, state[LevelModel.RESPONSE]);
  }
}
