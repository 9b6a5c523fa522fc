package dev.gemel.twin.internal.discovery;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.ReportedState;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.StateMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Finds the stations, the states and the lines in a log that has no entities. */
public final class SensorSurvey {
  private static final int MAX_STATIONS = 1000;

  /**
   * Stations of one line make about as many parts: the fewer are at least this share of the more.
   */
  private static final double ALIKE = 0.8;

  /** Parts of words for states, the surest first. */
  private static final List<Map.Entry<String, ReportedState>> HINTS =
      List.of(
          Map.entry(
              "unplanned|alarm|fault|fail|error|down|broke|abort|jam|repair|emergency",
              ReportedState.DOWN),
          Map.entry("starv|empty|no.?material", ReportedState.STARVED),
          Map.entry("block|full", ReportedState.BLOCKED),
          Map.entry("set.?up|change", ReportedState.CHANGEOVER),
          Map.entry("idle|wait|stand.?by|ready", ReportedState.IDLE),
          Map.entry("plan|off|maint|break|lunch|clean", ReportedState.PLANNED),
          Map.entry("^run|auto|produc|work|^active", ReportedState.RUNNING));

  private final Iterable<Event> log;
  private final Map<String, SensedStation> stations = new LinkedHashMap<>();
  private final boolean regular;

  /** The events must be in order of time. */
  public SensorSurvey(Iterable<Event> log) {
    this.log = log;
    Map<Long, Long> gaps = new HashMap<>();
    long last = Long.MIN_VALUE;
    for (Event event : log) {
      stations.computeIfAbsent(event.station(), SensedStation::new).add(event);
      if (stations.size() > MAX_STATIONS) {
        throw new BadInputException(
            event
                .origin()
                .says(
                    "the log has over "
                        + MAX_STATIONS
                        + " stations, which is the limit; name a coarser column with --map"
                        + " station=COLUMN"));
      }
      if (last != Long.MIN_VALUE && event.time() > last) {
        gaps.merge(Math.round(4 * Math.log((double) (event.time() - last))), 1L, Long::sum);
      }
      last = event.time();
    }
    for (SensedStation station : stations.values()) {
      station.finish(Event.seconds(last));
    }
    regular =
        !gaps.isEmpty()
            && 2 * Collections.max(gaps.values())
                > gaps.values().stream().mapToLong(count -> count).sum();
  }

  /** Whether a log has readings, states or failures, and no entity. */
  public static boolean suits(Iterable<Event> log) {
    return log.iterator().hasNext()
        && StreamSupport.stream(log.spliterator(), false)
            .noneMatch(event -> event.type().concernsEntity() || event.type() == EventType.ORDER);
  }

  public List<SensedStation> stations() {
    return List.copyOf(stations.values());
  }

  /** Whether most of its instants are equally far apart. */
  public boolean isRegular() {
    return regular;
  }

  /** Whether its counters show running totals. */
  public boolean hasRunningTotals() {
    return stations.values().stream()
        .flatMap(station -> station.sensors.entrySet().stream())
        .filter(
            sensor ->
                SensorNames.countsParts(sensor.getKey())
                    || sensor.getKey().equals(SensorNames.ARRIVALS))
        .anyMatch(sensor -> sensor.getValue().isRunningTotal());
  }

  public Set<String> words() {
    return stations.values().stream()
        .flatMap(station -> station.spells.keySet().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * A word's likely meaning: running if parts are made in it, else by its look, else a planned
   * stop.
   */
  public ReportedState guess(String word) {
    double fastest = words().stream().mapToDouble(this::partsASecond).max().orElse(0);
    Optional<ReportedState> hinted =
        HINTS.stream()
            .filter(
                hint ->
                    Pattern.compile(hint.getKey()).matcher(word.toLowerCase(Locale.ROOT)).find())
            .map(Map.Entry::getValue)
            .findFirst();
    return hinted.orElse(
        fastest > 0 && partsASecond(word) > fastest / 2
            ? ReportedState.RUNNING
            : ReportedState.PLANNED);
  }

  /**
   * Brief states catch the counts of the time before them, so each spell counts as a minute more.
   */
  private double partsASecond(String word) {
    double parts =
        stations.values().stream().mapToDouble(it -> it.parts.getOrDefault(word, 0.0)).sum();
    double seconds =
        stations.values().stream()
            .flatMap(it -> it.spells.getOrDefault(word, List.of()).stream())
            .mapToDouble(length -> length + 60)
            .sum();
    return parts / seconds;
  }

  /**
   * The stations, as lines from first to last. With states, one is before another if it is blocked
   * while that is down, or down while that is starved. Otherwise the log's order counts.
   */
  public List<List<SensedStation>> lines(StateMap words) {
    boolean running = hasRunningTotals();
    List<SensedStation> all = stations();
    double[][] before = precedence(words);
    List<List<SensedStation>> lines = new ArrayList<>();
    for (SensedStation station : all) {
      double made = station.made(running);
      boolean waits =
          station.spells.isEmpty()
              || Stream.of(ReportedState.STARVED, ReportedState.BLOCKED, ReportedState.IDLE)
                  .anyMatch(state -> station.spells(state, words).sum() > 0);
      List<SensedStation> line =
          lines.stream()
              .filter(
                  other -> made > 0 && waits && !station.sensors.containsKey(SensorNames.ARRIVALS))
              .filter(
                  other ->
                      other.stream()
                          .mapToDouble(it -> it.made(running))
                          .anyMatch(
                              parts -> Math.min(made, parts) >= ALIKE * Math.max(made, parts)))
              .findFirst()
              .orElseGet(ArrayList::new);
      if (line.isEmpty()) {
        lines.add(line);
      }
      line.add(station);
    }
    for (List<SensedStation> line : lines) {
      List<Integer> members = line.stream().map(all::indexOf).toList();
      line.sort(
          Comparator.comparingDouble(
              station ->
                  members.stream()
                      .mapToDouble(
                          other ->
                              Math.signum(
                                  before[other][all.indexOf(station)]
                                      - before[all.indexOf(station)][other]))
                      .sum()));
    }
    return lines;
  }

  /** For each pair, the time that speaks for the first being upstream of the second. */
  private double[][] precedence(StateMap words) {
    List<String> names = List.copyOf(stations.keySet());
    double[][] before = new double[names.size()][names.size()];
    ReportedState[] states = new ReportedState[names.size()];
    double last = 0;
    for (Event event : log) {
      if (event.type() == EventType.STATE) {
        double seconds = Event.seconds(event.time()) - last;
        for (int i = 0; i < states.length; i++) {
          for (int j = 0; j < states.length && states[i] == ReportedState.DOWN; j++) {
            before[i][j] += states[j] == ReportedState.STARVED ? seconds : 0;
            before[j][i] += states[j] == ReportedState.BLOCKED ? seconds : 0;
          }
        }
        states[names.indexOf(event.station())] =
            words.find(event.sensor()).orElse(ReportedState.UNKNOWN);
        last = Event.seconds(event.time());
      }
    }
    return before;
  }

  /** By how much the good parts of one station less the parts of the next have varied. */
  public double swing(SensedStation first, SensedStation next) {
    boolean running = hasRunningTotals();
    Map<String, SeriesSurvey> series = new HashMap<>();
    DoubleSummaryStatistics between = new DoubleSummaryStatistics();
    double net = 0;
    long time = Long.MIN_VALUE;
    for (Event event : log) {
      if (event.time() > time) {
        between.accept(net);
      }
      time = event.time();
      SensedStation own =
          event.station().equals(first.name)
              ? first
              : event.station().equals(next.name) ? next : null;
      if (own != null
          && event.type() == EventType.READING
          && SensorNames.countsParts(event.sensor())) {
        double rise =
            series
                .computeIfAbsent(own.name + "\n" + event.sensor(), key -> new SeriesSurvey())
                .add(event.server(), event.value());
        boolean whole = own.sensors.containsKey(SensorNames.COMPLETED);
        int made = event.sensor().equals(SensorNames.COMPLETED) == whole ? 1 : 0;
        int scrapped = event.sensor().equals(SensorNames.SCRAPPED) ? 1 : 0;
        net += (running ? rise : event.value()) * (own.equals(first) ? made - scrapped : -made);
      }
    }
    return between.getMax() - between.getMin();
  }
}
