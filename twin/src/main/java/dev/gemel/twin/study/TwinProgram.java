package dev.gemel.twin.study;

import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.program.ProgramLearner;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Program;
import dev.gemel.twin.scenario.Variant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** A {@link TwinModel} with its declarations read and checked, under some settings. */
@Internal
public final class TwinProgram implements ProgramLearner.Factory {
  final TwinModel model;
  final StateEquations equations;
  final List<Input> inputs;
  final Map<String, SensorModel> sensors = new LinkedHashMap<>();
  final Map<String, BiConsumer<Event, ModelState>> handlers;
  final List<String> settings;
  private final List<String> outputs;

  private TwinProgram(TwinModel model, List<String> settings) {
    this.model = model;
    this.settings = settings;
    equations = new StateEquations(model);
    inputs = List.copyOf(model.inputs());
    outputs = List.copyOf(model.outputs());
    handlers = new TreeMap<>(model.events());
    Set<String> names = new HashSet<>(equations.index.keySet());
    for (Input input : inputs) {
      requireNew(
          names.add(input.name()) && !input.name().equals(ProgramPosterior.STATE), input.name());
    }
    model
        .sensors()
        .forEach(sensor -> requireNew(sensors.put(sensor.name, sensor) == null, sensor.name));
  }

  public static Program of(TwinModel model) {
    return ModelFailure.guard(() -> new TwinProgram(model, List.of()));
  }

  @Override
  public List<String> outputs() {
    return outputs;
  }

  @Override
  public List<String> stations() {
    return Stream.concat(learned().map(Input::name), handlers.keySet().stream())
        .distinct()
        .toList();
  }

  @Override
  public List<String> sensors() {
    return Stream.concat(sensors.keySet().stream(), stations().stream()).distinct().toList();
  }

  @Override
  public List<String> paths() {
    return unready().paths();
  }

  @Override
  public Program with(List<String> more) {
    TwinProgram changed =
        new TwinProgram(model, Stream.concat(settings.stream(), more.stream()).toList());
    changed.unready();
    return changed;
  }

  @Override
  public ProgramLearner learner() {
    return new TwinModelLearner(this);
  }

  Stream<Input> learned() {
    return inputs.stream().filter(input -> input.kind == Input.Definition.LEARNED);
  }

  /** A scenario that cannot run, but has checked the settings. */
  private JavaScenario unready() {
    return new JavaScenario(
        model,
        Map.of(),
        Variant.of(settings),
        new JavaScenario.Start(equations, trial -> new double[0], Map.of(), 0));
  }

  private static void requireNew(boolean isNew, String name) {
    if (!isNew) {
      throw new BadInputException(
          "the name " + name + " is taken; give each input, state variable and sensor its own");
    }
  }
}
