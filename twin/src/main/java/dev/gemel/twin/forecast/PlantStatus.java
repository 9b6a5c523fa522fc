package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.WearInput;
import dev.gemel.twin.internal.metric.MachineMetric;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineRecord;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What the mirror knows of a plant's machines at one moment. A machine is named like {@code
 * press.M2}, or like its station if it has no name of its own.
 */
@Internal
public final class PlantStatus {
  /**
   * One machine.
   *
   * @param state empty if it reports none, or has fallen silent
   * @param since when that state began
   * @param remainingLife draws of the seconds on its clock until it wears out, if it has wear
   */
  public record MachineStatus(
      Optional<MachineState> state,
      Optional<Instant> since,
      String product,
      Map<String, Double> signals,
      Optional<Draws> remainingLife) {}

  /** The machines' metrics from some time until now. */
  public record PastWindow(Instant from, Map<String, Double> metrics) {}

  private final Model model;
  private final Mirror mirror;
  private final double now;

  public PlantStatus(Model model, Mirror mirror, double now) {
    this.model = model;
    this.mirror = mirror;
    this.now = now;
  }

  static String key(StationSpec station, String machine) {
    return machine.isEmpty() ? station.name() : station.name() + "." + machine;
  }

  /** Those that report states or signals. {@code inputs} give their remaining lives. */
  public Map<String, MachineStatus> machines(Map<String, InputSummary> inputs) {
    Map<String, MachineStatus> all = new LinkedHashMap<>();
    for (int index = 0; index < model.stations().size(); index++) {
      StationSpec spec = model.stations().get(index);
      StationMirror station = mirror.station(index);
      InputSummary wear = inputs.get(InputRegistry.WEAR.id(index).name(model));
      Map<String, Map<String, Double>> signals = station.signals().latest();
      Set<String> names = new TreeSet<>(MachinePlacement.names(spec, station));
      if (names.isEmpty() || spec.mostServers() > 1) {
        names.addAll(signals.containsKey("") ? Set.of("") : Set.of());
      }
      for (String name : names) {
        Optional<MachineRecord> machine =
            station.states().find(name).filter(it -> it.state().isPresent());
        Map<String, Double> own =
            new TreeMap<>(spec.mostServers() == 1 ? signals.getOrDefault("", Map.of()) : Map.of());
        own.putAll(signals.getOrDefault(name, Map.of()));
        all.put(
            key(spec, name),
            new MachineStatus(
                machine.flatMap(MachineRecord::state),
                machine.map(it -> Event.instant(Event.micros(it.since()))),
                machine.map(MachineRecord::product).orElse(""),
                own,
                Optional.ofNullable(wear).map(it -> it.values().get(WearInput.REMAINING + name))));
      }
    }
    return all;
  }

  /** Over about so many seconds, or as many of them as it remembers. Empty without states. */
  public Optional<PastWindow> past(double seconds) {

    Map<String, Double> metrics = new LinkedHashMap<>();
    double earliest = now;
    for (int station = 0; station < model.stations().size(); station++) {
      NavigableMap<Double, MachineTotals> history =
          mirror.station(station).states().history().headMap(now, false);
      Double from =
          history.keySet().stream()
              .min(Comparator.comparingDouble(time -> Math.abs(now - seconds - time)))
              .orElse(null);
      if (from != null) {
        earliest = Math.min(earliest, from);
        measure(
            station,
            mirror.machineTotals(station, now).since(requireNonNull(history.get(from))),
            now - from,
            metrics);
      }
    }
    return metrics.isEmpty()
        ? Optional.empty()
        : Optional.of(new PastWindow(Event.instant(Event.micros(earliest)), metrics));
  }

  private void measure(int station, MachineTotals totals, double length, Map<String, Double> into) {
    MachineMetric.at(model, station)
        .filter(it -> !it.metric().isLevel() && mirror.observes(station, it.metric().data()))
        .forEach(it -> into.put(it.name(), it.metric().of(totals, length)));
  }

  /** For each station, the chance that it is the bottleneck for longer than any other. */
  public static Map<String, Double> bottleneck(Forecast forecast) {
    Map<String, double[]> shares = new LinkedHashMap<>();
    for (String station : forecast.from().model().stationNames()) {
      Forecast.Outcome outcome = forecast.metrics().get(station + ".bottleneck");
      if (outcome == null) {
        return Map.of();
      }
      shares.put(station, requireNonNullElse(outcome.uncorrected(), outcome.draws()).values());
    }
    Map<String, Double> chances = new LinkedHashMap<>();
    int runs = forecast.request().replications();
    shares.keySet().forEach(station -> chances.put(station, 0.0));
    for (int run = 0; run < runs; run++) {
      int at = run;
      double most = shares.values().stream().mapToDouble(own -> own[at]).max().orElseThrow();
      List<String> longest =
          shares.keySet().stream()
              .filter(station -> most > 0 && requireNonNull(shares.get(station))[at] == most)
              .toList();
      longest.forEach(station -> chances.merge(station, 1.0 / longest.size(), Double::sum));
    }
    chances.replaceAll((station, wins) -> wins / runs);
    return chances;
  }

  /**
   * By the end of each of the latest steps, the time that a station's machines spent in each state.
   */
  public NavigableMap<Instant, MachineTotals> timeline(int station, int steps) {
    NavigableMap<Instant, MachineTotals> timeline = new TreeMap<>();
    if (mirror.station(station).states().reportsStates()) {
      NavigableMap<Double, MachineTotals> history = mirror.station(station).states().history();
      history.descendingMap().keySet().stream()
          .limit(steps)
          .filter(end -> history.lowerKey(end) != null)
          .forEach(
              end ->
                  timeline.put(
                      Event.instant(Event.micros(end)),
                      requireNonNull(history.get(end)).since(history.lowerEntry(end).getValue())));
    }
    return timeline;
  }
}
