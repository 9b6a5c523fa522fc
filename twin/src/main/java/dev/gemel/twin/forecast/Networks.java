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
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.learn.Paced;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;

/** Builds flow networks over one horizon from the posteriors of their inputs. Thread-safe. */
final class Networks {
  private final double[] starts;
  private final Horizon horizon;
  private final ZoneId zone;
  private final boolean estimates;

  /** What gives each source and station from the seed of a draw. */
  private final List<LongFunction<Source>> sources;

  private final List<LongFunction<Station>> stations;
  private final List<Pool> pools;

  /** With {@code estimates}, every draw is the network of point estimates. */
  Networks(Inputs inputs, Horizon horizon, boolean estimates) {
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

  FlowNetwork draw(long seed) {
    return new FlowNetwork(
        sources.stream().map(source -> source.apply(seed)).toList(),
        stations.stream().map(station -> station.apply(seed)).toList(),
        pools);
  }

  private LongFunction<Source> source(Inputs.OfSource of) {
    SourceSpec spec = of.spec();
    Schedule rates =
        spec.arrivals() instanceof Timing.Rates given
            ? given.perSecond().over(zone, horizon.at(), horizon.length())
            : null;
    LongFunction<Arrivals> arrivals =
        sampler(
            of.arrivals(),
            gaps ->
                new Arrivals(
                    gaps.base(), rates == null ? Schedule.steps(starts, gaps.speed()) : rates));
    LongFunction<Distribution> batch = of.batch() == null ? null : sampler(of.batch(), Paced::base);
    LongFunction<Routes> to = routes(of.to());
    return seed ->
        new Source(
            spec.name(),
            arrivals.apply(seed),
            spec.priority(),
            to.apply(seed),
            batch == null ? null : batch.apply(seed),
            spec.plan());
  }

  private LongFunction<Station> station(Inputs.OfStation of) {
    StationSpec spec = of.spec();
    LongFunction<Inputs.Staff> servers = sampler(of.servers(), staff -> staff);
    Map<Phase, ByClass<LongFunction<Durations>>> phases = new EnumMap<>(Phase.class);
    of.phases()
        .forEach(
            (phase, inputs) ->
                phases.put(phase, inputs.map(input -> sampler(input, this::durations))));
    ByClass<LongFunction<Routes>> to = of.to().map(this::routes);
    LongFunction<Schedule> learned =
        of.learnedBalking() == null
            ? null
            : sampler(of.learnedBalking(), chances -> balking(Balking.LEARNED_STEPS, chances));
    Schedule given =
        spec.balking() == null || learned != null
            ? null
            : balking(
                spec.balking().chances().keySet(),
                spec.balking().chances().values().stream().mapToDouble(chance -> chance).toArray());
    return seed -> {
      Inputs.Staff staff = servers.apply(seed);
      Map<Phase, ByClass<Durations>> durations = new EnumMap<>(Phase.class);
      phases.forEach(
          (phase, samplers) -> durations.put(phase, samplers.map(sampler -> sampler.apply(seed))));
      return new Station(
          spec.name(),
          staff.planned(),
          staff.cover(),
          durations,
          to.map(sampler -> sampler.apply(seed)),
          spec.rules(),
          learned == null ? given : learned.apply(seed));
    };
  }

  private static Schedule balking(Collection<Integer> waiting, double[] chances) {
    return Schedule.steps(waiting.stream().mapToDouble(count -> count).toArray(), chances);
  }

  private Durations durations(Paced paced) {
    double[] scales = paced.speed();
    Arrays.setAll(scales, i -> 1 / scales[i]);
    return new Durations(paced.base(), Schedule.steps(starts, scales));
  }

  private LongFunction<Routes> routes(Inputs.Onward onward) {
    return sampler(onward.shares(), onward.routing()::routes);
  }

  /** An input's stream goes by its name, so a what-if that changes one leaves the others' draws. */
  private <T, U> LongFunction<U> sampler(Inputs.Input<T> input, Function<T, U> build) {
    if (estimates || !input.doubtful()) {
      U known = build.apply(input.posterior().estimate(horizon));
      return seed -> known;
    }
    Function<RandomStream, T> sampler = input.posterior().sampler(horizon);
    return seed -> build.apply(sampler.apply(RandomStream.of(seed, input.stream().hashCode())));
  }
}
