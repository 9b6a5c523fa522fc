package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.mirror.StationSensors;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cuts the unseen stations of a model into blocks that can be filtered apart. The cuts lie where
 * the flow is known: after a seen station, and after a counter of completions unless the next can
 * block it. A filter that must match few sensors at once needs few particles.
 */
final class Partition {
  private final Model model;
  private final StationSensors allSensors;
  private final List<Sensor> sensors;

  /** For each station the classes that come there, and the stations that they go on to. */
  private final List<List<Integer>> classes = new ArrayList<>();

  private final List<Set<Integer>> targets = new ArrayList<>();
  private final List<Set<Integer>> retries = new ArrayList<>();

  /**
   * The stations that no block holds: those that are seen, and those that report on their machines.
   */
  private final IntPredicate known;

  Partition(Model model, StationSensors allSensors, IntPredicate reporting) {
    known = station -> allSensors.isSeen(station) || reporting.test(station);
    this.model = model;
    this.allSensors = allSensors;
    sensors = allSensors.all();
    List<BitSet> visits = sources().mapToObj(model::visitedBy).toList();
    for (StationSpec spec : model.stations()) {
      int station = classes.size();
      classes.add(sources().filter(source -> visits.get(source).get(station)).boxed().toList());
      Set<Integer> next = new TreeSet<>();
      classes.get(station).forEach(source -> next.addAll(spec.to(source).reached()));
      next.remove(Routes.EXIT);
      targets.add(next);
      Routes retry = spec.rules().abandonTo();
      retries.add(
          retry == null
              ? Set.of()
              : stations()
                  .filter(retry::reaches)
                  .boxed()
                  .collect(Collectors.toCollection(TreeSet::new)));
    }
  }

  List<BlockLayout> layouts() {
    int[] region = groups(false);
    Set<Integer> sensed =
        sensors.stream().map(sensor -> region[sensor.station()]).collect(Collectors.toSet());
    int[] block = groups(true);
    return stations()
        .filter(station -> !known.test(station) && sensed.contains(region[station]))
        .boxed()
        .collect(
            Collectors.groupingBy(station -> block[station], TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(this::layout)
        .toList();
  }

  /** For each station, the first of the unseen ones that it is tied to. */
  private int[] groups(boolean cutting) {
    List<Collection<Integer>> ties = new ArrayList<>();
    sources().forEach(source -> ties.add(entries(source)));
    IntStream.range(0, model.pools().size())
        .forEach(
            pool ->
                ties.add(
                    stations()
                        .filter(station -> model.stations().get(station).rules().pool() == pool)
                        .boxed()
                        .toList()));
    for (int station = 0; station < classes.size(); station++) {
      ties.add(targets.get(station));
      for (int next : retries.get(station)) {
        ties.add(List.of(station, next));
      }
      for (int next : cutting && isCut(station) ? Set.<Integer>of() : targets.get(station)) {
        ties.add(List.of(station, next));
      }
    }
    int[] group = stations().toArray();
    for (Collection<Integer> tie : ties) {
      Set<Integer> joined =
          tie.stream()
              .filter(station -> station != Routes.EXIT && !known.test(station))
              .map(station -> group[station])
              .collect(Collectors.toSet());
      if (joined.size() > 1) {
        int first = Collections.min(joined);
        Arrays.setAll(group, station -> joined.contains(group[station]) ? first : group[station]);
      }
    }
    return group;
  }

  private boolean isCut(int station) {
    Rules rules = model.stations().get(station).rules();
    return sensors.contains(new Sensor(station, SensorKind.COMPLETED, -1))
        && classes.get(station).size() == 1
        && rules.kit() == null
        && rules.conveyor() == 0
        && targets.get(station).stream()
            .allMatch(
                next ->
                    !allSensors.isSeen(next)
                        && model.stations().get(next).rules().queueLimit() == Station.UNLIMITED);
  }

  BlockLayout layout(List<Integer> members) {
    List<Integer> feeders =
        stations()
            .filter(
                station ->
                    !members.contains(station)
                        && !Collections.disjoint(targets.get(station), members))
            .boxed()
            .toList();
    List<BlockLayout.Inflow> inflows = new ArrayList<>();
    List<Integer> simulated = new ArrayList<>();
    sources()
        .filter(source -> !Collections.disjoint(entries(source), members))
        .forEach(
            source ->
                counter(source)
                    .ifPresentOrElse(
                        sensor -> inflows.add(new BlockLayout.Inflow(sensor, source)),
                        () -> simulated.add(source)));
    feeders.stream()
        .filter(feeder -> !allSensors.isSeen(feeder))
        .forEach(
            feeder ->
                inflows.add(
                    new BlockLayout.Inflow(
                        new Sensor(feeder, SensorKind.COMPLETED, -1), classes.get(feeder).get(0))));

    Set<Integer> sinks = new TreeSet<>();
    Stream.concat(members.stream(), feeders.stream())
        .forEach(station -> sinks.addAll(targets.get(station)));
    members.forEach(station -> sinks.addAll(retries.get(station)));
    simulated.forEach(source -> sinks.addAll(entries(source)));
    sinks.removeIf(station -> station == Routes.EXIT || !allSensors.isSeen(station));

    List<Sensor> checks = new ArrayList<>(sensors);
    checks.removeIf(sensor -> !members.contains(sensor.station()));
    inflows.forEach(inflow -> checks.remove(inflow.sensor()));
    for (int sink : sinks) {
      if (simulated.containsAll(entrants(sink))
          && before(sink)
              .allMatch(
                  station ->
                      members.contains(station)
                          || (feeders.contains(station) && !retries.get(station).contains(sink)))) {
        checks.add(new Sensor(sink, SensorKind.ARRIVALS, -1));
      }
    }
    return new BlockLayout(members, feeders, List.copyOf(sinks), simulated, inflows, checks);
  }

  /**
   * The sensor that counts a source's arrivals and nothing else, if their rate can be learned from
   * counts.
   */
  private Optional<Sensor> counter(int source) {
    SourceSpec spec = model.sources().get(source);
    List<Integer> entries = entries(source);
    if (entries.size() != 1
        || spec.batch() != null
        || (spec.arrivals() instanceof Learned learn && !learn.isRate())) {
      return Optional.empty();
    }
    int entry = entries.get(0);
    return Stream.of(source, -1)
        .filter(named -> named >= 0 || entrants(entry).size() == 1)
        .map(named -> new Sensor(entry, SensorKind.ARRIVALS, named))
        .filter(sensor -> sensors.contains(sensor) && before(entry).findAny().isEmpty())
        .findFirst();
  }

  private List<Integer> entries(int source) {
    return model.sources().get(source).to().reached();
  }

  private List<Integer> entrants(int station) {
    return sources().filter(source -> entries(source).contains(station)).boxed().toList();
  }

  private IntStream before(int station) {
    return stations()
        .filter(
            other -> targets.get(other).contains(station) || retries.get(other).contains(station));
  }

  private IntStream stations() {
    return IntStream.range(0, model.stations().size());
  }

  private IntStream sources() {
    return IntStream.range(0, model.sources().size());
  }
}
