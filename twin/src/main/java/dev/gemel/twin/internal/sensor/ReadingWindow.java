package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Pool;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns some rounds of readings into the steps of a filter, and tells the scale of what they show.
 */
final class ReadingWindow {
  /** Of a longer gap in the readings, only this many intervals at its end are simulated. */
  private static final double MAX_INTERVALS = 10;

  private static final double UNKNOWN_CADENCE = 60;

  /** Readings are jittered until about this share of the particles fits them all. */
  private static final double TARGET_ACCEPTANCE = 0.08;

  private static final double MIN_JITTER = 0.4;

  private final Model model;
  private final BlockLayout layout;
  private final List<Sensor> sensors;
  private final List<ReadingSet> rounds;
  private final double firstReadAt;
  private final List<Double> earlierRates;
  private final double cadence;

  /**
   * @param firstReadAt the time of the block's first round; no count from before it is used
   * @param earlierRates of the inflows, before these rounds
   */
  ReadingWindow(
      Model model,
      BlockLayout layout,
      List<ReadingSet> rounds,
      double firstReadAt,
      List<Double> earlierRates) {
    this.model = model;
    this.layout = layout;
    this.rounds = rounds;
    this.firstReadAt = firstReadAt;
    this.earlierRates = earlierRates;
    sensors = layout.sensors();
    cadence =
        IntStream.range(0, sensors.size())
            .mapToObj(
                sensor ->
                    values(sensor)
                        .mapToDouble(ReadingSet.Value::cadence)
                        .filter(Double::isFinite)
                        .toArray())
            .filter(cadences -> cadences.length > 0)
            .mapToDouble(cadences -> new Draws(cadences).quantile(0.5))
            .max()
            .orElse(UNKNOWN_CADENCE);
  }

  /** The usual time between the readings of the slowest sensor. */
  double cadence() {
    return cadence;
  }

  /** A step to each round, the first from {@code start}, which is NaN if nothing went before. */
  List<FilterStep> steps(double start) {
    double[] jitters = new double[layout.checks().size()];
    double[] scales = new double[jitters.length];
    Arrays.setAll(
        jitters,
        check -> Math.pow(TARGET_ACCEPTANCE, 1.0 / jitters.length) * spread(check) / Math.sqrt(2));
    Arrays.setAll(scales, check -> Math.sqrt(1 + typical(check) / 20));
    List<FilterStep> steps = new ArrayList<>();
    for (ReadingSet round : rounds) {
      RandomStream random = RandomStream.of(Event.micros(round.time()), layout.members().get(0));
      List<ObservationLikelihood> likelihoods = new ArrayList<>();
      for (int check = 0; check < jitters.length; check++) {
        if (round.values().containsKey(check)) {
          double value = amount(check, round);
          double jitter = jitters[check] < MIN_JITTER ? 0 : jitters[check];
          likelihoods.add(
              new ObservationLikelihood(
                  check, value, value + jitter * random.normal(), jitter, scales[check]));
        }
      }
      steps.add(
          step(
              steps.size(),
              steps.isEmpty() ? start : rounds.get(steps.size() - 1).time(),
              round,
              likelihoods));
    }
    return steps;
  }

  /** The step from the last round to one in which nothing was read. */
  FilterStep tail(double last, ReadingSet unread) {
    return step(rounds.size(), last, unread, List.of());
  }

  /** How fast each inflow ran at the end. */
  List<Double> rates() {
    return IntStream.range(0, layout.inflows().size())
        .mapToObj(inflow -> rate(inflow, rounds.size()))
        .toList();
  }

  /** Whether {@link #throughput} comes from counts. */
  boolean isCounted() {
    return !layout.feeders().isEmpty()
        || sensors.stream().anyMatch(sensor -> sensor.kind().isCounter());
  }

  /**
   * About how many entities pass in a second. Each moves a level twice, if it stays long enough.
   */
  double throughput() {
    double span =
        cadence
            + (rounds.isEmpty() ? 0 : rounds.get(rounds.size() - 1).time() - rounds.get(0).time());
    double most =
        Math.max(
            0.2 / cadence,
            rounds.stream().mapToInt(round -> round.departures().size()).sum() / span);
    for (int sensor = 0; sensor < sensors.size(); sensor++) {
      most =
          Math.max(
              most,
              sensors.get(sensor).kind().isCounter()
                  ? typical(sensor) / cadence
                  : isCounted() ? 0 : Math.pow(spread(sensor), 2) / (2 * cadence));
    }
    return most;
  }

  /** The mean of a station's readings of a level, if it has some. */
  OptionalDouble level(int station, SensorKind kind) {
    int sensor = sensors.indexOf(new Sensor(station, kind, -1));
    return Arrays.stream(amounts(sensor)).average();
  }

  double highestLevel() {
    return IntStream.range(0, sensors.size())
        .filter(sensor -> !sensors.get(sensor).kind().isCounter())
        .mapToDouble(sensor -> Arrays.stream(amounts(sensor)).max().orElse(0))
        .max()
        .orElse(0);
  }

  private FilterStep step(
      int index, double before, ReadingSet round, List<ObservationLikelihood> likelihoods) {
    boolean fresh = !(round.time() - before <= MAX_INTERVALS * cadence);
    double from = fresh ? round.time() - MAX_INTERVALS * cadence : before;
    double length = round.time() - from;
    List<Optional<Schedule>> servers = new ArrayList<>();
    for (int member : layout.members()) {
      int logged = round.logged().get(servers.size());
      servers.add(
          logged >= 0
              ? Optional.of(Schedule.constant(logged))
              : model.stations().get(member).servers() instanceof Servers.Planned plan
                  ? Optional.of(plan.over(model.zone(), from, length))
                  : Optional.empty());
    }
    Map<Integer, Schedule> rates = new TreeMap<>();
    for (int source : layout.simulated()) {
      if (model.sources().get(source).arrivals() instanceof Timing.Rates given) {
        rates.put(source, given.perSecond().over(model.zone(), from, length));
      }
    }
    return new FilterStep(
        from,
        length,
        fresh,
        likelihoods,
        IntStream.range(0, layout.inflows().size())
            .mapToObj(inflow -> supply(inflow, index, from, length))
            .toList(),
        round.departures().stream().filter(departure -> departure.time() >= from).toList(),
        servers,
        down(round, from),
        rates,
        model.pools().stream()
            .map(pool -> new Pool(pool.name(), pool.size().over(model.zone(), from, length)))
            .toList());
  }

  private static Map<Integer, Schedule> down(ReadingSet round, double from) {
    Map<Integer, NavigableMap<Double, Double>> steps = new TreeMap<>();
    for (ReadingSet.Outage outage : round.outages()) {
      steps
          .computeIfAbsent(outage.member(), key -> new TreeMap<>(Map.of(0.0, 0.0)))
          .put(Math.max(0, outage.time() - from), (double) outage.down());
    }
    Map<Integer, Schedule> down = new TreeMap<>();
    steps.forEach((member, own) -> down.put(member, Schedule.steps(own)));
    return down;
  }

  private FilterStep.Supply supply(int inflow, int index, double from, double length) {
    int sensor = layout.checks().size() + inflow;
    for (int next = index; next < rounds.size(); next++) {
      ReadingSet round = rounds.get(next);
      if (round.values().containsKey(sensor)) {
        return new FilterStep.Supply(
            amount(sensor, round),
            next == index ? 1 : length / (round.time() - from),
            rate(inflow, index),
            next == index);
      }
    }
    return new FilterStep.Supply(Double.NaN, 1, rate(inflow, index), false);
  }

  /** By the few counts nearest to a round. */
  private double rate(int inflow, int index) {
    int sensor = layout.checks().size() + inflow;
    List<ReadingSet> nearest =
        IntStream.range(0, rounds.size())
            .filter(i -> !Double.isNaN(amount(sensor, rounds.get(i))))
            .boxed()
            .sorted(Comparator.comparingInt(i -> Math.abs(i - index)))
            .limit(5)
            .map(rounds::get)
            .toList();
    double seconds =
        nearest.stream()
            .mapToDouble(round -> round.time() - requireNonNull(round.values().get(sensor)).since())
            .sum();
    return seconds > 0
        ? nearest.stream().mapToDouble(round -> amount(sensor, round)).sum() / seconds
        : earlierRates.get(inflow);
  }

  /** NaN unless the sensor was read, and a count covers no time that is not simulated. */
  private double amount(int sensor, ReadingSet round) {
    ReadingSet.Value value = round.values().get(sensor);
    return value != null
            && (!sensors.get(sensor).kind().isCounter()
                || (value.since() >= firstReadAt
                    && round.time() - value.since() <= MAX_INTERVALS * cadence))
        ? value.amount()
        : Double.NaN;
  }

  private Stream<ReadingSet.Value> values(int sensor) {
    return rounds.stream().flatMap(round -> Stream.ofNullable(round.values().get(sensor)));
  }

  private double[] amounts(int sensor) {
    return rounds.stream()
        .mapToDouble(round -> amount(sensor, round))
        .filter(Double::isFinite)
        .toArray();
  }

  private double typical(int sensor) {
    return Arrays.stream(amounts(sensor)).average().orElse(0);
  }

  /**
   * How far a sensor's next value lies from what the last one suggests. A stray value counts
   * little.
   */
  private double spread(int sensor) {
    double[] amounts = amounts(sensor);
    double meanStep =
        IntStream.range(1, amounts.length)
            .mapToDouble(i -> Math.abs(amounts[i] - amounts[i - 1]))
            .average()
            .orElse(0);
    return Math.min(
        2 * Math.sqrt(1 + typical(sensor)),
        meanStep * Math.sqrt(Math.PI / (sensors.get(sensor).kind().isCounter() ? 4 : 2)));
  }
}
