package dev.gemel.twin.study;

import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.model.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * The stochastic differential equations of a {@link TwinModel}. A step is one of the classical
 * Runge-Kutta method between two halves of the noise (Strang splitting).
 */
final class StateEquations {
  private static final int MAX_VARIABLES = 50;

  final List<StateVariable> variables;
  final Map<String, Integer> index = new LinkedHashMap<>();
  final double maxStep;

  StateEquations(TwinModel model) {
    variables = List.copyOf(model.state());
    maxStep = model.step();
    for (StateVariable variable : variables) {
      if (index.put(variable.name, index.size()) != null) {
        throw new BadInputException(
            "the model declares " + variable.name + " twice; give each variable its own name");
      }
    }
    if (!(maxStep > 0) || variables.size() > MAX_VARIABLES) {
      throw new BadInputException(
          "a model needs a step above 0, and at most " + MAX_VARIABLES + " state variables");
    }
  }

  double[] drawPrior(RandomStream random) {
    double[] values = variables.stream().mapToDouble(each -> each.prior.sample(random)).toArray();
    constrain(values);
    return values;
  }

  /** Changes the state's values in place. */
  void advance(ModelState state, double seconds) {
    long steps = (long) Math.ceil(seconds / maxStep);
    for (long i = 0; i < steps; i++) {
      step(state, seconds / (double) steps);
    }
  }

  void constrain(double[] values) {
    for (int i = 0; i < values.length; i++) {
      StateVariable variable = variables.get(i);
      values[i] = Math.max(variable.min, Math.min(variable.max, values[i]));
      if (!Double.isFinite(values[i])) {
        throw new BadInputException(
            "the state variable "
                + variable.name
                + " became "
                + values[i]
                + "; check its rate, shorten the model's step, or bound it with within()");
      }
    }
  }

  private void step(ModelState state, double seconds) {
    double[] values = state.values;
    diffuse(values, seconds / 2, state.random());
    double[] first = rates(state, values, values, 0);
    double[] second = rates(state, values, first, seconds / 2);
    double[] third = rates(state, values, second, seconds / 2);
    double[] fourth = rates(state, values, third, seconds);
    for (int i = 0; i < values.length; i++) {
      values[i] += seconds * (first[i] + 2 * second[i] + 2 * third[i] + fourth[i]) / 6;
    }
    diffuse(values, seconds / 2, state.random());
    state.at(values);
  }

  private void diffuse(double[] values, double seconds, RandomStream random) {
    for (int i = 0; i < values.length; i++) {
      double diffusion = variables.get(i).diffusion;
      values[i] += diffusion > 0 ? Math.sqrt(diffusion * seconds) * random.normal() : 0;
    }
    constrain(values);
  }

  /** The derivatives at the point that lies so many seconds along a slope. */
  private double[] rates(ModelState state, double[] from, double[] slope, double seconds) {
    double[] point = new double[from.length];
    for (int i = 0; i < point.length; i++) {
      point[i] = from[i] + seconds * slope[i];
    }
    state.at(point);
    double[] rates = new double[from.length];
    for (int i = 0; i < rates.length; i++) {
      ToDoubleFunction<ModelState> rate = variables.get(i).rate;
      rates[i] = rate == null ? 0 : rate.applyAsDouble(state);
    }
    return rates;
  }
}
