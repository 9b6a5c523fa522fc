package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.smc.Weights;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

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

  /** The place of each input's first parameter. */
  final Map<String, Integer> places = new LinkedHashMap<>();

  private final Model model;

  ParameterVector(Model model, BlockLayout layout) {
    this.model = model;
    all.add(new Unknown("", Role.NOISE, -1, Phase.SERVICE, Learned.FREELY));
    for (int source : layout.simulated()) {
      SourceSpec spec = model.sources().get(source);
      addTiming(spec.name() + ".arrivals", Role.GAP, source, Phase.SERVICE, spec.arrivals());
      addRoutes(spec.name() + ".to", spec.to());
    }
    for (int station : layout.members()) {
      StationSpec spec = model.stations().get(station);
      if (spec.servers() instanceof Learned learn) {
        add(new Unknown(spec.name() + ".servers", Role.SERVERS, station, Phase.SERVICE, learn));
      }
      boolean leadsOn = leadsOn(spec, layout);
      spec.timings().keySet().stream()
          .filter(phase -> leadsOn || phase != Phase.TRANSPORT)
          .sorted()
          .forEach(phase -> addPhase(station, phase));
      if (leadsOn) {
        forEach(spec, "to", spec.to(), this::addRoutes);
      }
    }
    for (int station : layout.feeders()) {
      StationSpec spec = model.stations().get(station);
      addPhase(station, Phase.TRANSPORT);
      forEach(spec, "to", spec.to(), this::addRoutes);
    }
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
    StationSpec spec = model.stations().get(station);
    ByClass<Timing> timings = spec.timings().get(phase);
    if (timings != null) {
      forEach(
          spec,
          StationSpec.key(phase),
          timings,
          (name, timing) -> addTiming(name, Role.DURATION, station, phase, timing));
    }
  }

  private <T> void forEach(
      StationSpec spec, String key, ByClass<T> inputs, BiConsumer<String, T> action) {
    Optional.ofNullable(inputs.usual())
        .ifPresent(usual -> action.accept(model.input(spec, -1, key), usual));
    new TreeMap<>(inputs.own())
        .forEach((source, own) -> action.accept(model.input(spec, source, key), own));
  }

  private void addTiming(String input, Role role, int owner, Phase phase, Timing timing) {
    if (timing instanceof Learned learn) {
      Unknown mean = new Unknown(input, role, owner, phase, learn);
      add(mean);
      if (family(mean) != LearnedFamily.EXPONENTIAL) {
        add(new Unknown(input, Role.SPREAD, owner, mean.phase, learn));
      }
    }
  }

  private void addRoutes(String input, Routing routing) {
    for (int i = 1; routing.isLearned() && i < routing.targets().size(); i++) {
      add(new Unknown(input, Role.ODDS, i, Phase.SERVICE, routing));
    }
  }

  private void add(Unknown unknown) {
    places.putIfAbsent(unknown.input, all.size());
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

  /** One that is learned in no block here takes no time. */
  Distribution distribution(String input, Timing timing, double[] parameters) {
    Integer at = places.get(input);
    if (at == null) {
      return timing instanceof Timing.Known known ? known.distribution() : new Constant(0);
    }
    double mean = Math.exp(Math.max(-25, Math.min(25, parameters[at])));
    LearnedFamily family = family(all.get(at));
    double spread =
        family == LearnedFamily.EXPONENTIAL
            ? 1
            : Math.max(0.03, Math.min(3, Math.exp(parameters[at + 1])));
    return switch (family) {
      case EXPONENTIAL -> new Exponential(mean);
      case GAMMA -> new Gamma(1 / (spread * spread), mean);
      // The power of Justus and others (1978) gives about this coefficient of variation.
      case WEIBULL -> Weibull.withMean(Math.pow(spread, -1.086), mean);
      case LOGNORMAL, MIXTURE -> Lognormal.withMean(mean, spread * mean);
    };
  }

  int servers(String input, double[] parameters) {
    return (int)
        Math.max(
            1,
            Math.min(
                Servers.MOST, Math.rint(Math.exp(parameters[requireNonNull(places.get(input))]))));
  }

  double[] shares(String input, Routing routing, double[] parameters) {
    Integer at = places.get(input);
    if (at == null) {
      return routing.weightArray();
    }
    double[] logs = new double[routing.targets().size()];
    System.arraycopy(parameters, at, logs, 1, logs.length - 1);
    Weights weights = Weights.ofLogs(logs);
    Arrays.setAll(logs, weights::share);
    return logs;
  }
}
