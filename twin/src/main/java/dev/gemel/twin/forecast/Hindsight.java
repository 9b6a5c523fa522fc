package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.kernel.Replications;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.internal.mirror.Order;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Timing;
import dev.gemel.twin.scenario.Trial;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Replays a window that is over, with some of its inputs as they turned out. */
@Internal
public final class Hindsight {
  /** The inputs that can be known. */
  public enum Known {
    ARRIVALS,
    SERVERS,
    DURATIONS
  }

  /** In one step of a window, the servers on duty were so many, or at least so many. */
  public record Duty(int servers, boolean exact) {}

  /**
   * What a window showed.
   *
   * @param duty by station whose servers are learned, in each of some equal steps
   * @param totals by station
   */
  public record Observed(
      List<Order> arrivals, Map<Integer, List<Duty>> duty, List<Totals> totals) {}

  private static final List<Phase> PHASES = List.of(Phase.SERVICE, Phase.PATIENCE);

  private final Snapshot snapshot;
  private final Request request;
  private final Observed seen;

  public Hindsight(Snapshot snapshot, Request request, Observed seen) {
    this.snapshot = snapshot;
    this.request = request;
    this.seen = seen;
  }

  /**
   * The draws of each metric. Known durations keep their estimated shape, and are scaled so that
   * runs spend as much time in them for each one that ends as the window did.
   */
  public Map<String, Draws> replay(Set<Known> known) {
    Snapshot from =
        known.contains(Known.ARRIVALS)
            ? snapshot.with(
                new KnownDemand(List.of(), seen.arrivals, snapshot.seconds(), List.of()))
            : snapshot;
    Replicator replicator = from.replicator(request, 0, true);
    UnaryOperator<FlowNetwork> staffed =
        known.contains(Known.SERVERS) ? this::withServers : network -> network;
    if (!known.contains(Known.DURATIONS)) {
      return draws(replicator, run(replicator, staffed));
    }
    FlowNetwork estimate = from.estimate(request.horizon());
    List<ActiveRun> unscaled =
        run(replicator, network -> withDurations(staffed.apply(network), estimate, seen.totals));
    List<Totals> simulated =
        IntStream.range(0, seen.totals.size())
            .mapToObj(
                at ->
                    unscaled.stream()
                        .map(each -> each.run.totals(at))
                        .reduce(Totals::with)
                        .orElseThrow())
            .toList();
    return draws(
        replicator,
        run(replicator, network -> withDurations(staffed.apply(network), estimate, simulated)));
  }

  private List<ActiveRun> run(Replicator replicator, UnaryOperator<FlowNetwork> change) {
    ActiveRun[] runs = new ActiveRun[request.replications()];
    Replications.run(
        runs.length,
        request.threads(),
        number -> {
          Trial trial = new Trial(request.seed(), number, Trial.Sampling.INDEPENDENT);
          InputDraw draw = new InputDraw(trial.drawSeed());
          NavigableMap<Double, FlowNetwork> networks = replicator.networks(trial, draw);
          networks.replaceAll((time, network) -> change.apply(network));
          runs[number] = replicator.begin(trial, draw, networks);
          runs[number].runUntil(request.horizon());
        });
    return List.of(runs);
  }

  private Map<String, Draws> draws(Replicator replicator, List<ActiveRun> runs) {
    MetricSet metrics = replicator.metricSet;
    List<double[]> values =
        runs.stream()
            .map(run -> metrics.between(metrics.blank(), run.readAt(request.horizon())))
            .toList();
    return IntStream.range(0, metrics.names().size())
        .boxed()
        .collect(
            Collectors.toMap(
                metrics.names()::get,
                i -> new Draws(values.stream().mapToDouble(run -> run[i]).toArray())));
  }

  private FlowNetwork withServers(FlowNetwork network) {
    Map<Integer, Schedule> schedules = new HashMap<>();
    seen.duty.forEach(
        (at, steps) -> {
          Station drawn = network.stations().get(at);
          double[] times = new double[steps.size()];
          double[] servers = new double[steps.size()];
          for (int i = 0; i < times.length; i++) {
            times[i] = i * request.horizon() / times.length;
            Duty duty = steps.get(i);
            servers[i] =
                Math.max(
                    duty.servers,
                    duty.exact ? 0 : drawn.cover().serversAtFirst(drawn.servers().at(times[i])));
          }
          schedules.put(at, Schedule.steps(times, servers));
        });
    return network.withServers(schedules);
  }

  /** {@code simulated} are the totals that the estimate gives without scaling. */
  private FlowNetwork withDurations(
      FlowNetwork network, FlowNetwork estimate, List<Totals> simulated) {
    List<Station> stations = new ArrayList<>(network.stations());
    for (int at = 0; at < stations.size(); at++) {
      for (Phase phase : PHASES) {
        ByClass<Timing> timings = snapshot.model().stations().get(at).timings().get(phase);
        if (timings != null && timings.anyMatch(Learned.class::isInstance)) {
          double factor = factor(phase, seen.totals.get(at), simulated.get(at));
          ByClass<Durations> usual =
              requireNonNull(estimate.stations().get(at).durations().get(phase));
          stations.set(
              at,
              stations
                  .get(at)
                  .with(
                      phase,
                      usual.map(
                          each ->
                              new Durations(
                                  each.base(),
                                  each.scale().map(scale -> scale * factor),
                                  each.effect(),
                                  each.clock()))));
        }
      }
    }
    return new FlowNetwork(network.sources(), stations, network.pools());
  }

  /** The ratio of the times for each end, shrunk toward 1 by one more end. */
  private static double factor(Phase phase, Totals actual, Totals simulated) {
    ToDoubleFunction<Totals> time = phase == Phase.SERVICE ? Totals::busyTime : Totals::queueTime;
    ToDoubleFunction<Totals> ends = phase == Phase.SERVICE ? Totals::completed : Totals::abandoned;
    double usual = time.applyAsDouble(simulated) / ends.applyAsDouble(simulated);
    return usual > 0 && Double.isFinite(usual)
        ? (time.applyAsDouble(actual) / usual + 1) / (ends.applyAsDouble(actual) + 1)
        : 1;
  }
}
