package dev.gemel.twin.study;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.process.Environment;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A Java model under its posteriors and some settings. */
final class JavaScenario implements Scenario {
  private static final String FACTOR = ".factor";

  private final JavaModel model;
  private final List<Input> inputs;
  private final List<String> outputs;
  private final Map<String, Doubt> posteriors;
  private final Map<String, Double> parameters = new LinkedHashMap<>();
  private final Map<String, Double> factors = new LinkedHashMap<>();

  private final @Nullable Start start;

  /** The state variables that a setting gives another value at the start. */
  private final Map<String, Double> overrides = new LinkedHashMap<>();

  /**
   * Where the runs of a {@link TwinModel} start.
   *
   * @param ages by input, for how long each duration that is under way has lasted
   */
  record Start(
      StateEquations equations,
      Function<Trial, double[]> state,
      Map<String, double[]> ages,
      double horizon) {}

  JavaScenario(
      JavaModel model, Map<String, Doubt> posteriors, Variant variant, @Nullable Start start) {
    this.start = start;
    this.model = model;
    this.posteriors = posteriors;
    inputs = model.inputs();
    outputs = List.copyOf(model.outputs());
    for (Input input : inputs) {
      if (input.kind == Input.Definition.PARAMETER) {
        parameters.put(input.name(), input.value);
      } else {
        factors.put(input.name() + FACTOR, 1.0);
      }
    }
    if (variant.period() > 0) {
      throw new BadInputException("a Java model has no periods; give it a parameter for each");
    }
    variant.steadySettings().forEach(this::apply);
  }

  @Override
  public List<String> metrics() {
    return outputs;
  }

  @Override
  public boolean isUncertain() {
    return start != null
        || inputs.stream().anyMatch(input -> input.kind == Input.Definition.LEARNED);
  }

  @Override
  public List<String> warnings() {
    return List.of();
  }

  @Override
  public double expectedEvents() {
    return start == null ? 0 : start.horizon / start.equations.maxStep;
  }

  @Override
  public Optional<String> whyNotRegenerative() {
    return Optional.empty();
  }

  @Override
  public Result run(Trial trial) {
    Run run = simulate(trial);
    return new Result(
        outputs.stream()
            .mapToDouble(name -> Arrays.stream(output(run, name).series()).average().orElse(0))
            .toArray(),
        "");
  }

  /** A single value is repeated in every slice. */
  @Override
  public Result run(Trial trial, Slicing slicing) {
    Run.OutputSeries output = output(simulate(trial), slicing.metric());
    double[] series = output.series();
    int count = slicing.count();
    double[] values = new double[3 * count];
    if (series.length == 1) {
      Arrays.fill(values, 0, count, series[0]);
      Arrays.fill(values, count, 2 * count, 1);
      return new Result(values, "");
    }
    int from = (int) (slicing.skip() * series.length);
    for (int i = from; i < series.length; i++) {
      int slice = (int) ((long) (i - from) * count / (series.length - from));
      values[slice] += series[i];
      values[count + slice]++;
      boolean renews =
          i + 1 < series.length
              && output.startsAfresh() != null
              && output.startsAfresh().test(i + 1);
      values[2 * count + slice] = renews ? 1 : 0;
    }
    return new Result(values, "");
  }

  private Run simulate(Trial trial) {
    try (Environment env = new Environment(trial.runSeed())) {
      Map<String, DoubleSupplier> samplers = new LinkedHashMap<>();
      Map<String, double[]> remaining = new LinkedHashMap<>();
      for (Input input : inputs) {
        if (input.kind != Input.Definition.PARAMETER) {
          String name = input.name();
          Distribution drawn = trial.sampled(draw(posteriors, name, trial));
          RandomStream random = env.random("input " + name);
          double factor = requireNonNull(factors.get(name + FACTOR));
          samplers.put(
              name,
              input.whole
                  ? () -> Math.rint(factor * drawn.sample(random))
                  : () -> factor * drawn.sample(random));
          remaining.put(
              name,
              Stream.ofNullable(start == null ? null : start.ages.get(name))
                  .flatMapToDouble(Arrays::stream)
                  .map(age -> factor * drawn.sampleRemaining(age, random))
                  .toArray());
        }
      }
      Run run =
          new Run(
              env,
              outputs,
              parameters,
              samplers,
              start == null ? null : path(start, trial, env, remaining));
      Supplier<Run> simulation =
          () -> {
            model.run(run);
            return run;
          };
      return start == null ? simulation.get() : ModelFailure.guard(simulation);
    }
  }

  static Distribution draw(Map<String, Doubt> posteriors, String name, Trial trial) {
    return requireNonNull(posteriors.get(name)).draw(RandomStream.named(trial.drawSeed(), name));
  }

  /** The paths that a setting can name. */
  List<String> paths() {
    return Stream.of(parameters.keySet(), factors.keySet(), variables())
        .flatMap(Set::stream)
        .toList();
  }

  private Set<String> variables() {
    return start == null ? Set.of() : start.equations.index.keySet();
  }

  private StatePath path(
      Start from, Trial trial, Environment env, Map<String, double[]> remaining) {
    ModelState state =
        new ModelState(from.equations.index, parameters, env.random("state noise"))
            .at(from.state.apply(trial).clone());
    overrides.forEach(state::set);
    return new StatePath(from.equations, state, from.horizon, remaining);
  }

  private static Run.OutputSeries output(Run run, String name) {
    Run.OutputSeries output = run.outputs.get(name);
    if (output == null) {
      throw new BadInputException(
          "a run gave the output "
              + name
              + " no value; call run.output for each that the model declares");
    }
    return output;
  }

  private void apply(String setting) {
    String[] parts = setting.split("=", 2);
    String path = parts[0].strip();
    Map<String, Double> values =
        parameters.containsKey(path) ? parameters : factors.containsKey(path) ? factors : overrides;
    if (!paths().contains(path)) {
      throw new BadInputException(
          "unknown path "
              + BadInputException.quote(path)
              + "; "
              + Suggestion.listing(path, paths()));
    }
    try {
      values.put(path, new BigDecimal(parts.length < 2 ? "" : parts[1].strip()).doubleValue());
    } catch (NumberFormatException e) {
      throw new BadInputException(
          BadInputException.quote(setting) + " gives no number; write it like " + path + "=1.5");
    }
  }
}
