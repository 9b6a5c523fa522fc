package dev.gemel.twin.forecast;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Pool;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** Builds flow networks over one horizon from the posteriors of their inputs. Thread-safe. */
final class Networks {
  private final double[] starts;
  private final Horizon horizon;
  private final ZoneId zone;
  private final boolean estimates;

  /** What gives each source and station in a draw. */
  private final List<Function<InputDraw, Source>> sources;

  private final List<Function<InputDraw, Station>> stations;
  private final List<Pool> pools;

  Networks(Inputs inputs, Horizon horizon) {
    this(inputs, horizon, false);
  }

  private Networks(Inputs inputs, Horizon horizon, boolean estimates) {
    this.horizon = horizon;
    this.estimates = estimates;
    zone = inputs.model.zone();
    starts = horizon.starts();
    sources = inputs.sources.stream().map(this::source).toList();
    stations = inputs.stations.stream().map(this::station).toList();
    pools =
        inputs.model.pools().stream()
            .map(
                pool ->
                    new Pool(pool.name(), pool.size().over(zone, horizon.at(), horizon.length())))
            .toList();
  }

  /** The network of point estimates. */
  static FlowNetwork estimate(Inputs inputs, Horizon horizon) {
    return new Networks(inputs, horizon, true).draw(new InputDraw(0));
  }

  FlowNetwork draw(InputDraw draw) {
    return new FlowNetwork(
        sources.stream().map(source -> source.apply(draw)).toList(),
        stations.stream().map(station -> station.apply(draw)).toList(),
        pools);
  }

  private Function<InputDraw, Source> source(Inputs.OfSource of) {
    SourceSpec spec = of.spec();
    Schedule rates =
        spec.arrivals() instanceof Timing.Rates given
            ? given.perSecond().over(zone, horizon.at(), horizon.length())
            : null;
    Function<InputDraw, Arrivals> arrivals =
        timing(
            of.arrivals(),
            gaps ->
                new Arrivals(
                    gaps.base(), rates == null ? Schedule.steps(starts, gaps.speed()) : rates));
    Function<InputDraw, Distribution> batch =
        of.batch() == null ? null : timing(of.batch(), TimeScaledDurations::base);
    Function<InputDraw, Routes> to = routes(of.to());
    return draw ->
        new Source(
            spec.name(),
            arrivals.apply(draw),
            spec.priority(),
            to.apply(draw),
            batch == null ? null : batch.apply(draw),
            spec.plan());
  }

  private Function<InputDraw, Station> station(Inputs.OfStation of) {
    StationSpec spec = of.spec();
    Function<InputDraw, Inputs.Staff> servers =
        sampler(of.servers(), staff -> staff, () -> DrawFeatures.ofStaff(starts));
    Map<Phase, ByClass<Function<InputDraw, Durations>>> phases = new EnumMap<>(Phase.class);
    of.phases()
        .forEach(
            (phase, inputs) ->
                phases.put(phase, inputs.map(input -> timing(input, this::durations))));
    ByClass<Function<InputDraw, Routes>> to = of.to().map(this::routes);
    Function<InputDraw, Schedule> learned =
        of.learnedBalking() == null
            ? null
            : shares(
                of.learnedBalking(), chances -> Balking.schedule(Balking.LEARNED_STEPS, chances));
    Schedule given = spec.balking() == null || learned != null ? null : spec.balking().schedule();
    return draw -> {
      Inputs.Staff staff = servers.apply(draw);
      Map<Phase, ByClass<Durations>> durations = new EnumMap<>(Phase.class);
      phases.forEach(
          (phase, samplers) -> durations.put(phase, samplers.map(sampler -> sampler.apply(draw))));
      return new Station(
          spec.name(),
          staff.planned(),
          staff.cover(),
          durations,
          to.map(sampler -> sampler.apply(draw)),
          spec.rules(),
          learned == null ? given : learned.apply(draw));
    };
  }

  private Durations durations(TimeScaledDurations paced) {
    double[] scales = paced.speed();
    Arrays.setAll(scales, i -> 1 / scales[i]);
    return new Durations(paced.base(), Schedule.steps(starts, scales));
  }

  private Function<InputDraw, Routes> routes(Inputs.Onward onward) {
    return shares(onward.shares(), onward.routing()::routes);
  }

  private <U> Function<InputDraw, U> timing(
      Inputs.Input<TimeScaledDurations> input, Function<TimeScaledDurations, U> build) {
    return sampler(input, build, () -> DrawFeatures.ofTiming(input.posterior().estimate(horizon)));
  }

  private <U> Function<InputDraw, U> shares(
      Inputs.Input<double[]> input, Function<double[], U> build) {
    return sampler(input, build, () -> shares -> shares);
  }

  private <T, U> Function<InputDraw, U> sampler(
      Inputs.Input<T> input, Function<T, U> build, Supplier<Function<T, double[]>> describer) {
    if (estimates || !input.doubtful()) {
      U known = build.apply(input.posterior().estimate(horizon));
      return draw -> known;
    }
    Function<RandomStream, T> sampler = input.posterior().sampler(horizon);
    Function<T, double[]> traits = describer.get();
    return draw -> {
      T drawn = sampler.apply(draw.stream(input.stream()));
      if (draw.traits() != null) {
        draw.traits().putIfAbsent(input.name(), traits.apply(drawn));
      }
      return build.apply(drawn);
    };
  }
}
