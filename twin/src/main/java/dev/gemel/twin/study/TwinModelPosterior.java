package dev.gemel.twin.study;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Program;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The posterior of a {@link TwinModel}'s inputs and state at one moment. */
final class TwinModelPosterior implements ProgramPosterior {
  private static final double MAX_STEPS = 1e5;

  private final StateEquations equations;
  private final Population<double[]> particles;
  private final long readings;
  private final Map<String, Doubt> durations = new LinkedHashMap<>();
  private final Map<String, double[]> ages = new HashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final @Nullable String failure;

  TwinModelPosterior(
      TwinProgram program,
      StateFilter filter,
      Map<String, StreamedDuration> learned,
      double at,
      @Nullable String failure) {
    this.failure = failure;
    equations = program.equations;
    particles = filter.population();
    readings = filter.readings();
    Optional.ofNullable(failure).ifPresent(warnings::add);
    warnings.addAll(program.sensors.isEmpty() ? List.of() : filter.warnings());
    for (Input input : program.inputs) {
      Distribution given = input.distribution;
      if (given != null) {
        durations.put(input.name(), new Doubt("given", 0, random -> given, given));
      }
    }
    learned.forEach(
        (name, duration) -> {
          Doubt posterior = duration.posterior(at);
          durations.put(name, posterior);
          ages.put(name, duration.ages(at));
          duration.warning().ifPresent(warnings::add);
          if (posterior.observations() == 0) {
            warnings.add(name + " has no data yet, so it is little more than a wide guess");
          }
        });
  }

  @Override
  public Map<String, Doubt> durations() {
    return Collections.unmodifiableMap(durations);
  }

  @Override
  public Map<String, Draws> state() {
    Population<double[]> equal =
        particles.select(particles.weights().resample(particles.size(), 0.5));
    Map<String, Draws> state = new LinkedHashMap<>();
    equations.index.forEach((name, i) -> state.put(name, new Draws(equal.values(x -> x[i]))));
    return state;
  }

  @Override
  public long readings() {
    return readings;
  }

  @Override
  public List<String> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  @Override
  public Map<String, double[]> features(Trial trial) {
    Map<String, double[]> features = new LinkedHashMap<>();
    double[] particle = particle(trial);
    equations.index.forEach((name, i) -> features.put(name, new double[] {particle[i]}));
    for (String name : ages.keySet().stream().sorted().toList()) {
      features.put(name, new double[] {JavaScenario.draw(durations, name, trial).quantile(0.5)});
    }
    return features;
  }

  @Override
  public Scenario scenario(Program variant, double horizon) {
    if (failure != null) {
      throw new BadInputException(failure);
    } else if (horizon > MAX_STEPS * equations.maxStep) {
      throw new BadInputException(
          "this model looks at most "
              + (long) (MAX_STEPS * equations.maxStep)
              + " s ahead; shorten the horizon, or lengthen its step");
    }
    TwinProgram program = (TwinProgram) variant;
    return new JavaScenario(
        program.model,
        durations,
        Variant.of(program.settings),
        new JavaScenario.Start(equations, this::particle, ages, horizon));
  }

  private double[] particle(Trial trial) {
    return particles.get(particles.pick(RandomStream.named(trial.drawSeed(), STATE)));
  }
}
