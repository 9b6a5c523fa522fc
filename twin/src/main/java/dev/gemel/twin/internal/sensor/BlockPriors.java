package dev.gemel.twin.internal.sensor;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.flow.Phase;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.sensor.ParameterVector.Unknown;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * What is believed of a block's parameters before its readings, and how they may drift. Where the
 * model gives no prior, the first readings give the scale, so the unit of time does not matter.
 */
final class BlockPriors {
  /** The standard deviations of a log over one hour: of gaps between arrivals, and of all else. */
  private static final double[][] DRIFTS = {
    {0, 0}, {0.05, 0.01}, {0.15, 0.03}, {0.45, 0.03}, {0.1, 0.15}, {0.45, 0.4}
  };

  /** Levels alone say little about how fast everything runs. */
  private static final double SHARED_VARIANCE = 1.5;

  private BlockPriors() {}

  static Memory memory(
      Model model, BlockLayout layout, ParameterVector unknowns, ReadingWindow first) {
    int size = unknowns.all.size();
    double[] mean = new double[size];
    double[] covariance = new double[size * size];
    List<Integer> guessedTimes = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      Unknown unknown = unknowns.all.get(i);
      Optional<Lognormal> stated = stated(unknown);
      Lognormal prior = stated.orElseGet(() -> guessed(unknown, model, layout, first));
      mean[i] = prior.mu();
      covariance[i * size + i] = prior.sigma() * prior.sigma();
      if (stated.isEmpty()
          && !first.isCounted()
          && (unknown.role() == ParameterVector.Role.GAP
              || unknown.role() == ParameterVector.Role.DURATION)) {
        guessedTimes.add(i);
      }
    }
    guessedTimes.forEach(
        i -> guessedTimes.forEach(j -> covariance[i * size + j] += SHARED_VARIANCE));
    return new Memory(new Gaussian(mean, covariance), drift(unknowns, 0).size());
  }

  /** For each hypothesis, the variance that each parameter gains in so many seconds. */
  static List<double[]> drift(ParameterVector unknowns, double seconds) {
    return Stream.of(DRIFTS)
        .limit(unknowns.all.stream().anyMatch(Unknown::drifts) ? DRIFTS.length : 1)
        .map(
            speeds ->
                unknowns.all.stream()
                    .mapToDouble(
                        each ->
                            each.drifts()
                                ? Math.pow(
                                        speeds[each.role() == ParameterVector.Role.GAP ? 0 : 1], 2)
                                    * seconds
                                    / 3600
                                : 0)
                    .toArray())
        .toList();
  }

  private static Optional<Lognormal> stated(Unknown unknown) {
    if (unknown.learning() instanceof Routing routing) {
      // The log of a gamma variable, as which a Dirichlet's parts can be drawn.
      double own = routing.weights().get(unknown.owner()) + 0.5;
      double first = routing.weights().get(0) + 0.5;
      return Optional.of(new Lognormal(Math.log(own / first), Math.sqrt(1 / own + 1 / first)));
    }
    return unknown.role() == ParameterVector.Role.SPREAD
        ? Optional.empty()
        : Optional.ofNullable(((Learned) unknown.learning()).prior()).map(MeanPrior::distribution);
  }

  private static Lognormal guessed(
      Unknown unknown, Model model, BlockLayout layout, ReadingWindow first) {
    return switch (unknown.role()) {
      // Most sensors are exact, and noise under 0.3 is all rounded away.
      case NOISE -> new Lognormal(Math.log(0.08), 1.2);
      case SPREAD, ODDS -> new Lognormal(Math.log(0.7), 0.5);
      case GAP -> new Lognormal(Math.log(layout.simulated().size() / first.throughput()), 1);
      case SERVERS -> new Lognormal(Math.log(0.5 + busy(unknown.owner(), model, first) / 0.7), 0.7);
      case DURATION ->
          new Lognormal(
              Math.log(
                  services(unknown.phase())
                      * busy(unknown.owner(), model, first)
                      / first.throughput()),
              1);
    };
  }

  /** How many service times a phase is guessed to take. */
  private static double services(Phase phase) {
    return switch (phase) {
      case SERVICE -> 1;
      case SETUP, WRAP_UP, TRANSPORT -> 0.3;
      case PATIENCE, REPAIR -> 4;
      case UP -> 100;
    };
  }

  /** About how many servers of a station are at work. */
  private static double busy(int station, Model model, ReadingWindow first) {
    StationSpec spec = model.stations().get(station);
    OptionalDouble present = first.level(station, SensorKind.PRESENT);
    if (spec.servers() instanceof Servers.Planned plan && !spec.isUnlimited()) {
      return Math.max(0.1, Math.min(0.8 * plan.most(), present.orElse(0.6 * plan.most())));
    }
    return Math.max(0.5, present.orElse(first.throughput() * first.cadence()));
  }
}
