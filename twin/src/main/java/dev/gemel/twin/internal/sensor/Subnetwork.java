package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The flow network of one block under one vector of parameters. Feeders and sinks take no time. A
 * list of stations to visit becomes routes, and learned batches and balking are left out.
 */
final class Subnetwork {
  private static final Durations NO_TIME = Durations.of(new Constant(0));
  private static final Routes OUT = Routes.to(Routes.EXIT);
  private static final Schedule UNLIMITED = Schedule.constant(Station.UNLIMITED);

  private final Model model;
  private final BlockLayout layout;
  private final ParameterVector unknowns;
  private final double[] parameters;
  private final List<Source> sources;
  private final List<Station> stations = new ArrayList<>();

  Subnetwork(Model model, BlockLayout layout, ParameterVector unknowns, double[] parameters) {
    this.model = model;
    this.layout = layout;
    this.unknowns = unknowns;
    this.parameters = parameters;
    sources = IntStream.range(0, model.sources().size()).mapToObj(this::source).toList();
    layout.members().forEach(station -> stations.add(member(model.stations().get(station))));
    layout.feeders().forEach(station -> stations.add(feeder(model.stations().get(station))));
    layout
        .sinks()
        .forEach(
            station ->
                stations.add(
                    new Station(model.stations().get(station).name(), UNLIMITED, NO_TIME, OUT)));
  }

  /** With the calendars of one step. */
  FlowNetwork during(FilterStep step) {
    List<Source> entering = new ArrayList<>(sources);
    step.rates()
        .forEach(
            (index, rate) -> {
              Source source = sources.get(index);
              entering.set(
                  index,
                  new Source(
                      source.name(),
                      new Arrivals(new Exponential(1), rate),
                      source.priority(),
                      source.to(),
                      source.batch(),
                      List.of()));
            });
    List<Station> staffed = new ArrayList<>(stations);
    for (int i = 0; i < step.servers().size(); i++) {
      Station at = stations.get(i);
      staffed.set(
          i,
          new Station(
              at.name(),
              step.servers().get(i).orElse(at.servers()),
              at.cover(),
              at.durations(),
              at.to(),
              at.rules(),
              at.balking()));
    }
    return new FlowNetwork(entering, staffed, step.pools());
  }

  /** How many arrivals a second its learned sources bring. */
  double learnedRate() {
    return layout.simulated().stream()
        .filter(source -> model.sources().get(source).arrivals() instanceof Learned)
        .mapToDouble(source -> 1 / sources.get(source).arrivals().gaps().mean())
        .sum();
  }

  private Source source(int index) {
    SourceSpec spec = model.sources().get(index);
    if (!layout.simulated().contains(index)) {
      return new Source(spec.name(), Arrivals.none(), spec.priority(), OUT);
    }
    return new Source(
        spec.name(),
        spec.arrivals() instanceof Timing.Rates
            ? Arrivals.none()
            : Arrivals.of(
                unknowns.distribution(spec.name() + ".arrivals", spec.arrivals(), parameters)),
        spec.priority(),
        routes(spec.name() + ".to", spec.to()),
        spec.batch() instanceof Timing.Known known ? known.distribution() : null,
        List.of());
  }

  private Station member(StationSpec spec) {
    Map<Phase, ByClass<Durations>> durations = new EnumMap<>(Phase.class);
    spec.timings().keySet().forEach(phase -> durations.put(phase, durations(spec, phase)));
    Routes retry = spec.rules().abandonTo();
    return new Station(
        spec.name(),
        Schedule.constant(
            spec.servers() instanceof Learned
                ? unknowns.servers(spec.name() + ".servers", parameters)
                : 1),
        Cover.AS_PLANNED,
        durations,
        ParameterVector.leadsOn(spec, layout)
            ? byClass(spec, "to", spec.to(), this::routes)
            : ByClass.all(OUT),
        retry == null ? spec.rules() : spec.rules().abandoningTo(retry.renumbered(layout::placeOf)),
        spec.balking() == null || spec.balking().isLearned() ? null : spec.balking().schedule());
  }

  private Station feeder(StationSpec spec) {
    Station through =
        new Station(spec.name(), UNLIMITED, NO_TIME, OUT)
            .withRoutes(byClass(spec, "to", spec.to(), this::routes))
            .with(Rules.builder().split(spec.rules().split()));
    return spec.timings().containsKey(Phase.TRANSPORT)
        ? through.with(Phase.TRANSPORT, durations(spec, Phase.TRANSPORT))
        : through;
  }

  private ByClass<Durations> durations(StationSpec spec, Phase phase) {
    return byClass(
        spec,
        StationSpec.key(phase),
        requireNonNull(spec.timings().get(phase)),
        (input, timing) -> Durations.of(unknowns.distribution(input, timing, parameters)));
  }

  private Routes routes(String input, Routing routing) {
    return routing.routes(unknowns.shares(input, routing, parameters)).renumbered(layout::placeOf);
  }

  private <T, U> ByClass<U> byClass(
      StationSpec spec, String key, ByClass<T> inputs, BiFunction<String, T, U> build) {
    Map<Integer, U> own = new TreeMap<>();
    inputs
        .own()
        .forEach(
            (source, input) -> own.put(source, build.apply(model.input(spec, source, key), input)));
    return new ByClass<>(
        inputs.usual() == null ? null : build.apply(model.input(spec, -1, key), inputs.usual()),
        own);
  }
}
