package dev.gemel.twin.study;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.internal.smc.RegularisedUpdate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The particle filter of a {@link TwinModel}'s state. Its particles are replaced, never changed.
 */
final class StateFilter {
  private static final int PARTICLES = 1000;

  /** A longer gap starts the state again from its prior, so that no event takes minutes. */
  private static final int MAX_STEPS = 10_000;

  /** A reading is set aside if no particle is within so many standard deviations of its noise. */
  private static final double MAX_RESIDUAL = 6;

  /** After so many of those in a row from one sensor, it is the state that is wrong. */
  private static final int MAX_OUTLIERS = 3;

  private final StateEquations equations;
  private final Map<String, Double> parameters;
  private final Map<String, Integer> outliersInARow = new TreeMap<>();
  private Population<double[]> population;
  private double time = Double.NaN;
  private long draws;
  private long readings;
  private long outliers;
  private long restarts;

  StateFilter(StateEquations equations, Map<String, Double> parameters) {
    this.equations = equations;
    this.parameters = parameters;
    population = prior();
  }

  StateFilter(StateFilter other) {
    equations = other.equations;
    parameters = other.parameters;
    outliersInARow.putAll(other.outliersInARow);
    population = other.population;
    time = other.time;
    draws = other.draws;
    readings = other.readings;
    outliers = other.outliers;
    restarts = other.restarts;
  }

  Population<double[]> population() {
    return population;
  }

  long readings() {
    return readings;
  }

  void advanceTo(double now) {
    double seconds = now - time;
    time = now;
    if (seconds > MAX_STEPS * equations.maxStep) {
      restart();
    } else if (seconds > 0) {
      change(state -> equations.advance(state, seconds));
    }
  }

  /** Applies a change to each particle. */
  void change(Consumer<ModelState> change) {
    ModelState state = state();
    List<double[]> changed = new ArrayList<>(PARTICLES);
    for (double[] particle : population.particles()) {
      change.accept(state.at(particle.clone()));
      equations.constrain(state.values);
      changed.add(state.values);
    }
    population = population.with(changed);
  }

  void read(SensorModel sensor, double value) {
    // So that the Monte Carlo errors of different twins are independent.
    draws = RandomStream.derive(draws, Double.doubleToLongBits(value));
    ModelState state = state();
    ToDoubleFunction<double[]> residual =
        particle -> Math.abs(value - sensor.mean.applyAsDouble(state.at(particle))) / sensor.sd;
    if (isOutlier(residual)) {
      if (outliersInARow.merge(sensor.name, 1, Integer::sum) < MAX_OUTLIERS) {
        outliers++;
        return;
      }
      // A sensor that has failed must not cost the state, so the prior must explain the reading.
      Population<double[]> kept = population;
      population = prior();
      if (isOutlier(residual)) {
        population = kept;
        outliers++;
        return;
      }
      restarts++;
    }
    outliersInARow.remove(sensor.name);
    readings++;
    population =
        new RegularisedUpdate(
                particle -> -0.5 * Math.pow(residual.applyAsDouble(particle), 2),
                equations::constrain,
                state.random())
            .run(population, state.random());
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (readings == 0) {
      warnings.add("no reading has been used yet, so the state is that of the model's priors");
    }
    outliersInARow.forEach(
        (sensor, count) ->
            warnings.add(
                "the last "
                    + count
                    + " readings of "
                    + sensor
                    + " do not fit the state, and were set aside; check the sensor and the model"));
    if (outliers > 0) {
      warnings.add(outliers + " readings were far from every possible state, and were set aside");
    }
    if (restarts > 0) {
      warnings.add(
          "the state started again from its priors "
              + restarts
              + " times, after a long gap or readings that did not fit; if that goes on, the model"
              + " lacks an event or some noise");
    }
    return warnings;
  }

  Saved save() {
    return new Saved()
        .putTexts("variables", equations.index.keySet())
        .put("particles", population.particles().stream().flatMapToDouble(Arrays::stream).toArray())
        .put("weights", population.weights().save())
        .putAll(
            "misfits",
            outliersInARow.entrySet(),
            each -> new Saved().put("sensor", each.getKey()).put("count", (long) each.getValue()))
        .put("time", time)
        .put("draws", draws)
        .put("readings", readings)
        .put("outliers", outliers)
        .put("restarts", restarts);
  }

  /** Returns the variables that were not stored. Those keep their priors. */
  List<String> restore(Saved saved) {
    List<String> stored = saved.texts("variables");
    double[] values = saved.numbers("particles");
    List<double[]> particles = new ArrayList<>(PARTICLES);
    for (double[] prior : population.particles()) {
      double[] particle = prior.clone();
      int first = particles.size() * stored.size();
      equations.index.forEach(
          (name, i) ->
              particle[i] =
                  stored.contains(name) ? values[first + stored.indexOf(name)] : prior[i]);
      particles.add(particle);
    }
    population = new Population<>(particles, ParticleWeights.restore(saved.part("weights")));
    saved
        .parts("misfits")
        .forEach(each -> outliersInARow.put(each.text("sensor"), each.integer("count")));
    time = saved.number("time");
    draws = saved.whole("draws");
    readings = saved.whole("readings");
    outliers = saved.whole("outliers");
    restarts = saved.whole("restarts");
    return equations.index.keySet().stream().filter(name -> !stored.contains(name)).toList();
  }

  /** A wide prior may have no particle near a sharp reading, but has some on either side of it. */
  private boolean isOutlier(ToDoubleFunction<double[]> residual) {
    double[] residuals = population.values(residual);
    double nearest = StatUtils.min(residuals);
    return !(nearest <= MAX_RESIDUAL + Math.sqrt(StatUtils.variance(residuals)));
  }

  private void restart() {
    population = prior();
    restarts++;
  }

  private Population<double[]> prior() {
    RandomStream random = RandomStream.of(draws++);
    return new Population<>(
        Stream.generate(() -> equations.drawPrior(random)).limit(PARTICLES).toList());
  }

  /** Each use has a random stream of its own, so one number is all that must be stored. */
  private ModelState state() {
    return new ModelState(equations.index, parameters, RandomStream.of(draws++));
  }
}
