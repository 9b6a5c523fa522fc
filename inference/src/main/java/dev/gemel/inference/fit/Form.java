package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Parameter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A family as it is fitted: unchanged, or with a {@code shift} added to its values. */
public record Form(Family family, boolean shifted) {
  /** Its family's, then the shift if it has one. */
  public List<Parameter> parameters() {
    return shifted
        ? Stream.concat(
                family.parameters().stream(),
                Stream.of(new Parameter("shift", Parameter.Role.BOUND)))
            .toList()
        : family.parameters();
  }

  public Distribution of(double... values) {
    int last = values.length - 1;
    return shifted
        ? family.of(Arrays.copyOf(values, last)).rescaled(1, values[last])
        : family.of(values);
  }

  /** Other usual ways to state this form's parameters. */
  Map<String, ToDoubleFunction<double[]>> restatements() {
    Map<String, ToDoubleFunction<double[]>> others = new LinkedHashMap<>();
    switch (family) {
      case EXPONENTIAL -> others.put("rate", p -> 1 / p[0]);
      case GAMMA, ERLANG -> {
        others.put("rate", p -> p[0] / p[1]);
        others.put("scale", p -> p[1] / p[0]);
      }
      case LOGNORMAL -> {
        others.put("mu", p -> Lognormal.withMean(p[0], p[1]).mu());
        others.put("sigma", p -> Lognormal.withMean(p[0], p[1]).sigma());
      }
      default -> {}
    }
    return others;
  }

  boolean isDiscrete() {
    return family.kind() == Family.Kind.DISCRETE;
  }

  /** Whether its support depends on its parameters. */
  boolean hasFreeBounds() {
    return shifted
        || family.kind() == Family.Kind.BOUNDED
        || family == Family.DISCRETE_UNIFORM
        || family == Family.BINOMIAL
        || family == Family.HYPERGEOMETRIC;
  }

  /** Whether the upper end of its support does. */
  boolean hasUpperBound() {
    return hasFreeBounds() && !shifted && family != Family.PARETO;
  }

  /** Whether its posterior has one mode and no kinks, discontinuities or bounds. */
  boolean isSmooth() {
    return !hasFreeBounds() && family.parts() == 1 && family != Family.ERLANG && kink().isEmpty();
  }

  /** The parameter at whose value the density has a corner. */
  OptionalInt kink() {
    return switch (family) {
      case LAPLACE -> OptionalInt.of(0);
      case LOGLAPLACE, TRIANGULAR -> OptionalInt.of(1);
      default -> OptionalInt.empty();
    };
  }
}
