package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.AttributeSampler;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** The mean flows of a network up to some time, if nobody is lost or abandons. */
@Internal
public final class TrafficEquations {
  private static final int MAX_VISITS = 10_000;

  /** How many entities are drawn to average what depends on them. */
  private static final int SAMPLE = 500;

  private final FlowNetwork network;
  private final double until;

  /** By station: arrivals, and the seconds of work that they bring, per second. */
  private final double[] arrivals;

  private final double[] work;

  /** The same work by station and class, where there are teams. */
  private final Map<Integer, double[]> workByClass = new HashMap<>();

  public TrafficEquations(FlowNetwork network, double until) {
    this.network = network;
    this.until = until;
    arrivals = new double[network.stations().size()];
    work = new double[arrivals.length];
    for (int source = 0; source < network.sources().size(); source++) {
      double[] flows = flows(source, inflow(source));
      for (int i = 0; i < flows.length; i++) {
        if (flows[i] > 0) {
          Station station = network.stations().get(i);
          arrivals[i] += flows[i];
          double brought = flows[i] * workPerVisit(station, source);
          work[i] += brought;
          if (station.teams() != null) {
            workByClass.computeIfAbsent(i, key -> new double[network.sources().size()])[source] =
                brought;
          }
        }
      }
    }
  }

  /** About how many events a run processes. */
  public double expectedEvents() {
    // An overloaded station ends only as many services as it can do.
    double rate =
        IntStream.range(0, arrivals.length)
            .mapToDouble(i -> arrivals[i] / (load(i) > 1 ? load(i) : 1))
            .sum();
    for (Station station : network.stations()) {
      if (station.has(Phase.REPAIR)) {
        rate += 2 * station.servers().max() / (meanUp(station) + mean(station, Phase.REPAIR, 0));
      }
    }
    for (Source source : network.sources()) {
      rate += rate(source.arrivals()) * (source.batch() == null ? 1 : 1 + source.batch().mean());
    }
    return rate * until;
  }

  /** Work offered over capacity. At 1 or more the queue grows. */
  public double load(int index) {
    Station station = network.stations().get(index);
    double capacity = capacity(station);
    List<Double> speeds = station.rules().concurrency();
    double sharing = speeds.get(speeds.size() - 1);
    if (work[index] > 0 && station.teams() != null && station.teams().rota().isEmpty()) {
      return teamLoad(station.teams(), requireNonNull(workByClass.get(index)))
          / (sharing * speeds.size());
    }
    return work[index] == 0 ? 0 : work[index] / (sharing * capacity);
  }

  /** The mean number of servers that are on duty and up. */
  private double capacity(Station station) {
    double up = meanUp(station);
    return (up == 0 || Double.isInfinite(up) ? 1 : up / (up + mean(station, Phase.REPAIR, 0)))
        * station
            .servers()
            .map(planned -> station.servers(planned, station.cover().backlog()))
            .mean(until);
  }

  private double meanUp(Station station) {
    Machinery.Wear wear = station.machinery().wear();
    double random = station.has(Phase.UP) ? 1 / mean(station, Phase.UP, 0) : 0;
    return 1 / (random + (wear == null ? 0 : 1 / wear.life().mean()));
  }

  /**
   * An unlimited source releases a little less than its first station, or a later one that can
   * block, can take. Those of one station share that.
   */
  private double inflow(int index) {
    Source source = network.sources().get(index);
    if (!source.unlimited()) {
      return rate(source.arrivals()) * (source.batch() == null ? 1 : source.batch().mean());
    }
    double[] visits = flows(index, 1);
    double most = Double.POSITIVE_INFINITY;
    for (int i = 0; i < visits.length; i++) {
      Station station = network.stations().get(i);
      if (visits[i] > 0
          && (source.to().reaches(i) || station.rules().queueLimit() != Station.UNLIMITED)) {
        most = Math.min(most, capacity(station) / (visits[i] * workPerVisit(station, index)));
      }
    }
    long sharing =
        network.sources().stream()
            .filter(other -> other.unlimited() && other.to().targets[0] == source.to().targets[0])
            .count();
    return Double.isFinite(most) ? 0.999 * most / (double) sharing : 0;
  }

  private double workPerVisit(Station station, int source) {
    Rules.Batch batch = station.rules().batch();
    double each =
        mean(station, Phase.SERVICE, source)
            + mean(station, Phase.WRAP_UP, source)
            + (station.rules().setupEach() || station.machinery().setupChance() < 1
                ? station.machinery().setupChance() * mean(station, Phase.SETUP, source)
                : 0);
    return shareAfterAssembly(station, source) * each / (batch == null ? 1 : batch.size());
  }

  /**
   * A lower bound: the highest load among all classes together, each alone, and those of each team,
   * if every team that serves any of them gave them all its time at its best speed.
   */
  private double teamLoad(Teams teams, double[] offered) {
    List<List<Integer>> sets =
        new ArrayList<>(List.of(IntStream.range(0, offered.length).boxed().toList()));
    IntStream.range(0, offered.length).forEach(source -> sets.add(List.of(source)));
    teams
        .teams()
        .forEach(team -> sets.add(team.skills().stream().map(Team.Skill::source).toList()));
    double highest = 0;
    for (List<Integer> set : sets) {
      double capacity = 0;
      for (Team team : teams.teams()) {
        capacity +=
            team.servers().mean(until)
                * team.skills().stream()
                    .filter(skill -> set.contains(skill.source()))
                    .mapToDouble(Team.Skill::speed)
                    .max()
                    .orElse(0);
      }
      double sum = set.stream().mapToDouble(source -> offered[source]).sum();
      highest = sum > 0 ? Math.max(highest, sum / capacity) : highest;
    }
    return highest;
  }

  /** The same for a pool of workers. */
  public double poolLoad(int pool) {
    double offered =
        IntStream.range(0, work.length)
            .filter(i -> network.stations().get(i).rules().pool() == pool)
            .mapToDouble(i -> work[i])
            .sum();
    return offered == 0 ? 0 : offered / network.pools().get(pool).size().mean(until);
  }

  /** Solves the traffic equations by their Neumann series: one term for each successive visit. */
  private double[] flows(int index, double entering) {
    Source source = network.sources().get(index);
    double inflow = entering;
    double[] total = new double[arrivals.length];
    if (!source.plan().isEmpty()) {
      for (int step : source.plan()) {
        total[step] += inflow;
        inflow *= outflowRatio(step, index);
      }
      return total;
    }
    double[] term = new double[total.length];
    addToAll(term, source.to().spread(inflow, term));
    double[] ratios =
        IntStream.range(0, total.length).mapToDouble(i -> outflowRatio(i, index)).toArray();
    double left = StatUtils.sum(term);
    // The flow that still circulates at the end is extrapolated as a geometric series.
    double decay = Double.NaN;
    for (int visit = 0;
        visit < MAX_VISITS && left > 1e-9 * inflow && left < 1e30 && Double.isNaN(decay);
        visit++) {
      double[] next = new double[total.length];
      double even = 0;
      for (int i = 0; i < term.length; i++) {
        if (term[i] > 0) {
          total[i] += term[i];
          even +=
              requireNonNull(network.stations().get(i).to().of(index))
                  .spread(term[i] * ratios[i], next);
        }
      }
      addToAll(next, even);
      double kept = StatUtils.sum(next) / left;
      left *= kept;
      if (kept < 1 && MathArrays.distance1(next, MathArrays.scale(kept, term)) < 1e-9 * left) {
        decay = 1 - kept;
      }
      term = next;
    }
    if (left > 1e-9 * inflow) {
      decay = Double.isNaN(decay) ? Math.max(1e-18, Math.log(inflow / left) / MAX_VISITS) : decay;
      for (int i = 0; i < term.length; i++) {
        total[i] += term[i] / decay;
      }
    }
    return total;
  }

  /** How many entities leave a station for each that comes. */
  private double outflowRatio(int index, int source) {
    Station station = network.stations().get(index);
    Schedule scrap = station.machinery().scrap();
    return shareAfterAssembly(station, source)
        * station.rules().split()
        * (scrap == null ? 1 : 1 - scrap.mean(until));
  }

  /** The share of a class's entities that is left after assembly. */
  private static double shareAfterAssembly(Station station, int source) {
    Rules.Kit kit = station.rules().kit();
    if (kit == null || kit.byClass().isEmpty()) {
      return kit == null ? 1 : 1.0 / kit.parts();
    }
    Integer needed = kit.byClass().get(source);
    return needed == null
        ? 1
        : kit.byClass().keySet().iterator().next() == source ? 1.0 / needed : 0;
  }

  private double rate(Arrivals stream) {
    return stream.rate().mean(until) / stream.gaps().mean();
  }

  private double mean(Station station, Phase phase, int source) {
    Durations durations = station.durations(phase, source);
    if (durations == null) {
      return 0;
    }
    double mean = durations.base().mean() * durations.scale().mean(until);
    Units units = phase == Phase.PATIENCE || !phase.isByClass() ? null : station.rules().units();
    if (!Double.isFinite(mean)
        || (units == null && durations.effect() == null && durations.clock() == null)) {
      return mean;
    }
    RandomStream random = RandomStream.of(0);
    DurationStream stream =
        new DurationStream(
            new Durations(
                durations.base(), Schedule.constant(1), durations.effect(), durations.clock()),
            random);
    AttributeSampler attributes = network.sources().get(source).attributes();
    Entity entity = new Entity(0);
    entity.source = source;
    double sum = 0;
    for (int i = 0; i < SAMPLE; i++) {
      entity.attributes = attributes == null ? Entity.NO_ATTRIBUTES : attributes.sample(random);
      sum +=
          stream.duration(mean, entity, 1, until * i / SAMPLE)
              * (units == null ? 1 : units.of(entity));
    }
    return sum / SAMPLE;
  }

  private static void addToAll(double[] flows, double each) {
    Arrays.setAll(flows, i -> flows[i] + each);
  }

  /**
   * A way between two stations.
   *
   * @param from a station, or {@code -1 - i} for source {@code i}
   * @param to a station, or {@link Routes#EXIT}
   */
  public record Link(int from, int to) {}

  /** The entities a second on each link, of all classes. */
  public Map<Link, Double> links() {
    Map<Link, Double> links = new LinkedHashMap<>();
    for (int index = 0; index < network.sources().size(); index++) {
      Source source = network.sources().get(index);
      double inflow = inflow(index);
      double[] flows = flows(index, inflow);
      int last = -1 - index;
      if (source.plan().isEmpty()) {
        add(source.to(), last, inflow, links);
        for (int i = 0; i < flows.length; i++) {
          if (flows[i] > 0) {
            add(
                requireNonNull(network.stations().get(i).to().of(index)),
                i,
                flows[i] * outflowRatio(i, index),
                links);
          }
        }
      } else {
        for (int step : source.plan()) {
          links.merge(new Link(last, step), inflow, Double::sum);
          inflow *= outflowRatio(step, index);
          last = step;
        }
        links.merge(new Link(last, Routes.EXIT), inflow, Double::sum);
      }
    }
    return links;
  }

  private static void add(Routes routes, int from, double flow, Map<Link, Double> links) {
    routes.forEachShare(flow, (to, part) -> links.merge(new Link(from, to), part, Double::sum));
  }
}
