package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Retrials;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.inference.internal.survival.WorkClock;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.network.NetworkBuilder;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The flow network of one block under one vector of parameters. Feeders and sinks take no time, and
 * a list of stations to visit becomes routes.
 */
final class Subnetwork extends NetworkBuilder {
  private static final Durations NO_TIME = Durations.of(new Constant(0));
  private static final Routes OUT = Routes.to(Routes.EXIT);
  private static final Schedule UNLIMITED = Schedule.constant(Station.UNLIMITED);

  private final BlockLayout layout;
  private final InputKind.Parameters parameters;
  private final List<Source> sources;
  private final List<Station> stations = new ArrayList<>();

  Subnetwork(Model model, BlockLayout layout, ParameterVector unknowns, double[] parameters) {
    super(model);
    this.layout = layout;
    this.parameters = unknowns.at(parameters);
    sources = IntStream.range(0, model.sources().size()).mapToObj(this::entry).toList();
    layout.members().forEach(station -> stations.add(member(station)));
    layout.feeders().forEach(station -> stations.add(feeder(station)));
    layout.sinks().forEach(station -> stations.add(passThrough(station)));
  }

  /** With the calendars of one step. */
  FlowNetwork during(FilterStep step) {
    List<Source> entering = new ArrayList<>(sources);
    step.rates()
        .forEach(
            (index, rate) -> {
              Source source = sources.get(index);
              entering.set(
                  index, with(source, new Arrivals(new Exponential(1), rate), source.to()));
            });
    List<Station> staffed = new ArrayList<>(stations);
    for (int i = 0; i < step.servers().size(); i++) {
      Station station = stations.get(i);
      Station onDuty =
          with(station, step.servers().get(i).orElse(station.servers()), station.rules());
      Schedule down = step.down().get(i);
      staffed.set(i, down == null ? onDuty : failingAs(onDuty, down, step.length()));
    }
    return new FlowNetwork(entering, staffed, step.pools());
  }

  /**
   * Reported failures replace drawn ones. Work slows with the share of the servers that is down.
   */
  private static Station failingAs(Station station, Schedule down, double length) {
    Station reliable = station.withoutBreakdowns();
    if (down.max() == 0) {
      return reliable;
    }
    Schedule speed =
        down.combine(
            station.servers(), (failed, all) -> Math.max(1e-6, 1 - failed / Math.max(1, all)));
    WorkClock clock =
        new WorkClock(
            MathArrays.concatenate(speed.times(), new double[] {2 * length + 1}), speed.values());
    return reliable.with(
        Phase.SERVICE,
        requireNonNull(station.durations().get(Phase.SERVICE))
            .map(it -> new Durations(it.base(), it.scale(), null, clock)));
  }

  /** How many arrivals a second its learned sources bring. */
  double learnedRate() {
    return layout.simulated().stream()
        .filter(source -> model.sources().get(source).arrivals() instanceof Learned)
        .mapToDouble(source -> 1 / sources.get(source).arrivals().gaps().mean())
        .sum();
  }

  @Override
  protected <S, T, U> ByClass<U> values(InputKind<S, T, U> kind, int owner) {
    Map<Integer, U> values = new TreeMap<>();
    kind.forEach(
        model,
        owner,
        (id, spec) ->
            values.compute(id.source(), (source, none) -> kind.inFilter(id, spec, parameters)));
    return new ByClass<>(values.remove(InputId.ALL), values);
  }

  private Source entry(int index) {
    if (!layout.simulated().contains(index)) {
      SourceSpec spec = model.sources().get(index);
      return new Source(spec.name(), Arrivals.none(), spec.priority(), OUT);
    }
    Source source = source(index);
    return with(source, source.arrivals(), renumbered(source.to()));
  }

  private Station member(int index) {
    Station station = station(index);
    Routes retry = station.rules().abandonTo();
    return with(
            station,
            station.servers(),
            retry == null ? station.rules() : station.rules().abandoningTo(renumbered(retry)))
        .withRoutes(
            ParameterVector.leadsOn(model.stations().get(index), layout)
                ? station.to().map(this::renumbered)
                : ByClass.all(OUT));
  }

  private Station feeder(int index) {
    StationSpec spec = model.stations().get(index);
    Station feeder =
        passThrough(index)
            .withRoutes(values(InputRegistry.ROUTES, index).map(this::renumbered))
            .with(Rules.builder().split(spec.rules().split()));
    return spec.timings().containsKey(Phase.TRANSPORT)
        ? feeder.with(Phase.TRANSPORT, values(InputRegistry.duration(Phase.TRANSPORT), index))
        : feeder;
  }

  private Station passThrough(int index) {
    return new Station(model.stations().get(index).name(), UNLIMITED, NO_TIME, OUT);
  }

  private Routes renumbered(Routes routes) {
    return routes.renumbered(layout::placeOf);
  }

  private static Source with(Source source, Arrivals arrivals, Routes to) {
    return new Source(
        source.name(),
        arrivals,
        source.priority(),
        to,
        source.batch(),
        List.of(),
        null,
        null,
        source.unlimited());
  }

  private static Station with(Station at, Schedule servers, Rules rules) {
    return new Station(
        at.name(),
        servers,
        at.cover(),
        at.durations(),
        at.to(),
        rules,
        at.balking(),
        null,
        Retrials.NONE,
        at.machinery());
  }
}
