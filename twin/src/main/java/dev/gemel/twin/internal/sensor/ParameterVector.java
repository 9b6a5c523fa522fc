package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.smc.Weights;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.RouteShares;
import dev.gemel.twin.internal.input.Staffing;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The learned inputs of a block as one vector of logs: the size of the sensors' noise first, then
 * means, coefficients of variation, numbers of servers and the odds of routes.
 */
final class ParameterVector {
  /** What a parameter stands for. */
  enum Role {
    NOISE,
    GAP,
    DURATION,
    SPREAD,
    SERVERS,
    ODDS
  }

  /**
   * One parameter.
   *
   * @param input the name of its input
   * @param owner its station; for a gap its source, and for odds the number of the target
   * @param phase of a duration; otherwise that of service
   */
  record Unknown(String input, Role role, int owner, Phase phase, Learning learning) {
    boolean drifts() {
      return role != Role.NOISE
          && role != Role.SPREAD
          && (learning instanceof Learned learn
              ? learn.drifts()
              : ((Routing) learning).kind() == Routing.Kind.LEARNED_DRIFTING);
    }
  }

  final List<Unknown> all = new ArrayList<>();

  /** The index of each input's first parameter. */
  final Map<InputId<?>, Integer> indexes = new LinkedHashMap<>();

  final List<InputId<TimeScaledDurations>> timings = new ArrayList<>();
  final List<InputId<Staffing>> servers = new ArrayList<>();
  final List<InputId<RouteShares>> routes = new ArrayList<>();
  private final Model model;

  ParameterVector(Model model, BlockLayout layout) {
    this.model = model;
    all.add(new Unknown("", Role.NOISE, -1, Phase.SERVICE, Learned.FREELY));
    for (int source : layout.simulated()) {
      InputRegistry.ARRIVALS.forEach(
          model, source, (id, timing) -> addTiming(id, Role.GAP, Phase.SERVICE, timing));
      InputRegistry.ENTRY.forEach(model, source, this::addRoutes);
    }
    for (int station : layout.members()) {
      StationSpec spec = model.stations().get(station);
      if (spec.servers() instanceof Learned learn) {
        InputId<Staffing> id = InputRegistry.SERVERS.id(station);
        add(servers, id, new Unknown(id.name(model), Role.SERVERS, station, Phase.SERVICE, learn));
      }
      boolean leadsOn = leadsOn(spec, layout);
      Stream.of(Phase.values())
          .filter(phase -> leadsOn || phase != Phase.TRANSPORT)
          .forEach(phase -> addPhase(station, phase));
      if (leadsOn) {
        InputRegistry.ROUTES.forEach(model, station, this::addRoutes);
      }
    }
    for (int station : layout.feeders()) {
      addPhase(station, Phase.TRANSPORT);
      InputRegistry.ROUTES.forEach(model, station, this::addRoutes);
    }
  }

  List<String> inputNames() {
    return indexes.values().stream().map(place -> all.get(place).input).toList();
  }

  /** False for a member whose entities go on in another block. */
  static boolean leadsOn(StationSpec member, BlockLayout layout) {
    return member
        .to()
        .values()
        .flatMap(routing -> routing.reached().stream())
        .anyMatch(target -> layout.placeOf(target) != Routes.EXIT);
  }

  private void addPhase(int station, Phase phase) {
    InputRegistry.duration(phase)
        .forEach(model, station, (id, timing) -> addTiming(id, Role.DURATION, phase, timing));
  }

  private void addTiming(InputId<TimeScaledDurations> id, Role role, Phase phase, Timing timing) {
    if (timing instanceof Learned learn) {
      Unknown mean = new Unknown(id.name(model), role, id.owner(), phase, learn);
      add(timings, id, mean);
      if (family(mean) != LearnedFamily.EXPONENTIAL) {
        all.add(new Unknown(mean.input, Role.SPREAD, id.owner(), phase, learn));
      }
    }
  }

  private void addRoutes(InputId<RouteShares> id, Routing routing) {
    for (int i = 1; routing.isLearned() && i < routing.targets().size(); i++) {
      add(routes, id, new Unknown(id.name(model), Role.ODDS, i, Phase.SERVICE, routing));
    }
  }

  private <T> void add(List<InputId<T>> ofItsType, InputId<T> id, Unknown unknown) {
    if (indexes.putIfAbsent(id, all.size()) == null) {
      ofItsType.add(id);
    }
    all.add(unknown);
  }

  /**
   * Readings cannot tell families apart, so only a service has a shape unless the model names one.
   */
  static LearnedFamily family(Unknown mean) {
    LearnedFamily named = ((Learned) mean.learning).family();
    if (named == null) {
      return mean.role == Role.DURATION && mean.phase == Phase.SERVICE
          ? LearnedFamily.WEIBULL
          : LearnedFamily.EXPONENTIAL;
    }
    return named == LearnedFamily.MIXTURE ? LearnedFamily.LOGNORMAL : named;
  }

  /** The same for two models only if the parameters mean the same in both. */
  String terms() {
    return all.stream()
        .map(
            each ->
                each.input
                    + " "
                    + each.role
                    + (each.drifts() ? " drifting" : "")
                    + (each.role == Role.GAP || each.role == Role.DURATION
                        ? " " + family(each)
                        : ""))
        .collect(Collectors.joining("\n"));
  }

  static double noise(double[] parameters) {
    return Math.exp(Math.min(6, parameters[0]));
  }

  /** The inputs at one value of the vector. */
  InputKind.Parameters at(double[] parameters) {
    return new InputKind.Parameters() {
      /** A duration that is learned in no block here takes no time. */
      @Override
      public Distribution distribution(InputId<?> input, Timing timing) {
        Integer at = indexes.get(input);
        if (at == null) {
          return timing instanceof Timing.Known known ? known.distribution() : new Constant(0);
        }
        double mean = Math.exp(Math.max(-25, Math.min(25, parameters[at])));
        LearnedFamily family = family(all.get(at));
        double spread =
            family == LearnedFamily.EXPONENTIAL
                ? 1
                : Math.max(0.03, Math.min(3, Math.exp(parameters[at + 1])));
        return family.matching(mean, spread);
      }

      @Override
      public int servers(InputId<?> input) {
        double count = Math.exp(parameters[requireNonNull(indexes.get(input))]);
        return (int) Math.max(1, Math.min(Servers.MOST, Math.rint(count)));
      }

      @Override
      public double[] shares(InputId<?> input, Routing routing) {
        Integer at = indexes.get(input);
        if (at == null) {
          return routing.weightArray();
        }
        double[] logs = new double[routing.targets().size()];
        System.arraycopy(parameters, at, logs, 1, logs.length - 1);
        Weights weights = Weights.ofLogs(logs);
        Arrays.setAll(logs, weights::share);
        return logs;
      }
    };
  }
}
