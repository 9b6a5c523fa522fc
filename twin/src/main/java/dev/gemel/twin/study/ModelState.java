package dev.gemel.twin.study;

import dev.gemel.des.random.RandomStream;
import java.util.Map;
import java.util.stream.Stream;

/** One possible state of a {@link TwinModel}. It is valid only during the call that receives it. */
public final class ModelState {
  private final Map<String, Integer> index;
  private final Map<String, Double> parameters;
  private final RandomStream random;
  double[] values = new double[0];

  ModelState(Map<String, Integer> index, Map<String, Double> parameters, RandomStream random) {
    this.index = index;
    this.parameters = parameters;
    this.random = random;
  }

  /** The value of a state variable or of a parameter. */
  public double get(String name) {
    Integer place = index.get(name);
    if (place != null) {
      return values[place];
    }
    Double parameter = parameters.get(name);
    if (parameter == null) {
      throw Run.unknown(
          "state variable or parameter",
          name,
          Stream.concat(index.keySet().stream(), parameters.keySet().stream()).toList());
    }
    return parameter;
  }

  public void set(String name, double value) {
    values[Run.find("state variable", name, index)] = value;
  }

  /** For whatever is random in the effect of an event. */
  public RandomStream random() {
    return random;
  }

  ModelState at(double[] other) {
    values = other;
    return this;
  }
}
