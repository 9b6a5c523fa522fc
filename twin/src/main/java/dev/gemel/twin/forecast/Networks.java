package dev.gemel.twin.forecast;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.Breakdowns;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;

/** Builds flow networks over one horizon from the posteriors of their inputs. Thread-safe. */
final class Networks {

  private final double[] starts;

  /** What gives each source and station from the seed of a draw. */
  private final List<LongFunction<Source>> sources = new ArrayList<>();

  private final List<LongFunction<Station>> stations = new ArrayList<>();

  private final Horizon horizon;
  private final boolean estimates;

  /** With {@code estimates}, every draw is the network of point estimates. */
  Networks(Inputs inputs, Horizon horizon, boolean estimates) {
    this.horizon = horizon;
    this.estimates = estimates;
    starts = horizon.starts();
    inputs.sources.forEach(source -> sources.add(source(source)));
    inputs.stations.forEach(station -> stations.add(station(station)));
  }

  FlowNetwork draw(long seed) {
    List<Source> drawnSources = new ArrayList<>(sources.size());
    sources.forEach(source -> drawnSources.add(source.apply(seed)));
    List<Station> drawnStations = new ArrayList<>(stations.size());
    stations.forEach(station -> drawnStations.add(station.apply(seed)));
    return new FlowNetwork(drawnSources, drawnStations);
  }

  private LongFunction<Source> source(Inputs.OfSource of) {
    SourceSpec spec = of.spec();
    LongFunction<Paced> arrivals = sampler(spec.name() + ".arrivals", of.arrivals());
    LongFunction<Routes> to = routes(spec.name(), spec.to(), of.to());
    return seed -> {
      Paced gaps = arrivals.apply(seed);
      return new Source(
          spec.name(),
          new Arrivals(gaps.base(), Schedule.steps(starts, gaps.speed())),
          spec.priority(),
          to.apply(seed));
    };
  }

  private LongFunction<Station> station(Inputs.OfStation of) {
    StationSpec spec = of.spec();
    LongFunction<Inputs.Staff> servers = sampler(spec.name() + ".servers", of.servers());
    LongFunction<Paced> service = sampler(spec.name() + ".service", of.service());
    LongFunction<Paced> patience =
        of.patience() == null ? null : sampler(spec.name() + ".patience", of.patience());
    LongFunction<Breakdowns> breakdowns =
        of.outages() == null ? null : breakdowns(spec.name(), of.outages());
    LongFunction<Routes> to = routes(spec.name(), spec.to(), of.to());
    return seed -> {
      Inputs.Staff staff = servers.apply(seed);
      Station station =
          new Station(spec.name(), staff.planned(), durations(service.apply(seed)), to.apply(seed))
              .withCover(staff.cover())
              .withQueueLimit(spec.queueLimit());
      station = patience == null ? station : station.withPatience(durations(patience.apply(seed)));
      return breakdowns == null ? station : station.withBreakdowns(breakdowns.apply(seed));
    };
  }

  private LongFunction<Breakdowns> breakdowns(String station, Inputs.OfOutages outages) {
    LongFunction<Distribution> up = sampler(station + ".breakdowns.up", outages.up());
    LongFunction<Distribution> repair = sampler(station + ".breakdowns.repair", outages.repair());
    return seed -> new Breakdowns(up.apply(seed), repair.apply(seed));
  }

  private Durations durations(Paced paced) {
    double[] scales = paced.speed();
    Arrays.setAll(scales, i -> 1 / scales[i]);
    return new Durations(paced.base(), Schedule.steps(starts, scales));
  }

  private LongFunction<Routes> routes(String owner, Routing routing, Posterior<double[]> shares) {
    int[] targets = routing.targets().stream().mapToInt(target -> target).toArray();
    if (!routing.isLearned()) {
      Routes known = new Routes(targets, routing.weightArray());
      return seed -> known;
    }
    return sampler(owner + ".to", shares.map((ignored, drawn) -> new Routes(targets, drawn)));
  }

  /**
   * An input's stream goes by its name, so a what-if that changes one input leaves the others'
   * draws.
   */
  private <T> LongFunction<T> sampler(String name, Posterior<T> posterior) {
    Function<RandomStream, T> sampler =
        (estimates ? posterior.frozen() : posterior).sampler(horizon);
    return seed -> sampler.apply(RandomStream.of(seed, name.hashCode()));
  }
}
