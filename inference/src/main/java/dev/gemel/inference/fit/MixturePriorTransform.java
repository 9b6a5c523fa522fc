package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.sample.LocalResolution;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The prior of a mixture, from standard normal scores. Its components stay in the order of their
 * locations, so their labels cannot switch. None is narrower than the sample's {@link
 * LocalResolution}, so none can collapse on a value.
 */
final class MixturePriorTransform {
  private final Family family;
  private final boolean logs;
  private final double centre;
  private final double spread;
  private final LocalResolution resolution;

  MixturePriorTransform(Family family, PriorScale anchors, WeightedSample nodes) {
    this.family = family;
    logs = family.kind() == Family.Kind.LIFETIME;
    centre = logs ? Math.log(anchors.centre()) : anchors.mean();
    spread = logs ? anchors.logSpread() : anchors.sd();
    ToDoubleFunction<WeightedObservation> place =
        cell ->
            logs
                ? Math.log((Math.max(0, nodes.lowerEnd(cell)) + nodes.upperEnd(cell)) / 2)
                : (cell.low() + cell.high()) / 2;
    List<WeightedObservation> closed =
        nodes.list().stream()
            .filter(cell -> Double.isFinite(place.applyAsDouble(cell)))
            .sorted(Comparator.comparingDouble(place))
            .toList();
    resolution =
        closed.isEmpty()
            ? new LocalResolution(new double[1], new double[] {1}, spread / 2)
            : new LocalResolution(
                closed.stream().mapToDouble(place).toArray(),
                closed.stream().mapToDouble(WeightedObservation::weight).toArray(),
                spread / 2);
  }

  /** The scores are the overall location, then weights and steps in turn, then the spreads. */
  double[] parameters(double[] z) {
    int parts = family.parts();
    double[] weights = new double[parts];
    double[] offsets = new double[parts];
    double rest = 1;
    double meanOffset = 0;
    for (int i = 0; i < parts; i++) {
      weights[i] =
          i == parts - 1
              ? rest
              : rest * PriorTransform.logistic(1.5 * z[1 + 2 * i] - Math.log(parts - 1 - i));
      offsets[i] =
          i == 0 ? 0 : offsets[i - 1] - 2 * spread / (parts - 1) * StandardNormal.logCdf(-z[2 * i]);
      rest -= weights[i];
      meanOffset += weights[i] * offsets[i];
    }
    double[] parameters = new double[z.length];
    int at = 0;
    for (int i = 0; i < parts; i++) {
      if (i < parts - 1) {
        parameters[at++] = weights[i];
      }
      double location = centre + 3 * spread * z[0] + offsets[i] - meanOffset;
      double[] part =
          family.part() == Family.EXPONENTIAL
              ? new double[] {1.78 * Math.exp(location)}
              : part(
                  location,
                  Math.hypot(
                      resolution.at(location),
                      0.6 * spread * Math.exp(1.1 * z[2 * parts - 1 + i])));
      System.arraycopy(part, 0, parameters, at, part.length);
      at += part.length;
    }
    return parameters;
  }

  private double[] part(double location, double width) {
    return switch (family.part()) {
      case GAMMA -> PriorTransform.gamma(Math.exp(location), width);
      case WEIBULL -> PriorTransform.weibull(Math.exp(location), width);
      case LOGNORMAL -> PriorTransform.lognormal(Math.exp(location), width);
      default -> new double[] {location, width};
    };
  }
}
