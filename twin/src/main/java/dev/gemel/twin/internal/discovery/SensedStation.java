package dev.gemel.twin.internal.discovery;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.ReportedState;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.StateMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** What a log of readings and states shows of one station. */
public final class SensedStation {
  public final String name;
  public final Map<String, SeriesSurvey> sensors = new LinkedHashMap<>();
  public final Set<String> machines = new TreeSet<>();

  /** By the word for a state: the lengths of its spells. */
  public final Map<String, List<Double>> spells = new LinkedHashMap<>();

  /** By that word, the parts that were counted during it. */
  final Map<String, Double> parts = new HashMap<>();

  /** Each pair of words of which the second has followed the first. */
  public final Set<List<String>> transitions = new HashSet<>();

  public long failures;

  private record Spell(String word, double since) {}

  private final Map<String, Spell> current = new HashMap<>();

  SensedStation(String name) {
    this.name = name;
  }

  void add(Event event) {
    double now = Event.seconds(event.time());
    if (event.type() == EventType.READING) {
      SeriesSurvey series = sensors.computeIfAbsent(event.sensor(), key -> new SeriesSurvey());
      double rise = series.add(event.server(), event.value());
      Spell spell =
          current.size() == 1 ? current.values().iterator().next() : current.get(event.server());
      if (spell != null && SensorNames.countsParts(event.sensor())) {
        parts.merge(spell.word, series.isRunningTotal() ? rise : event.value(), Double::sum);
      }
    } else if (event.type() == EventType.STATE) {
      Spell before = current.get(event.server());
      if (before == null || !before.word.equals(event.sensor())) {
        end(before, now);
        transitions.add(List.of(before == null ? "" : before.word, event.sensor()));
        current.put(event.server(), new Spell(event.sensor(), now));
      }
    }
    failures += event.type() == EventType.FAIL ? 1 : 0;
    if (event.type() != EventType.READING || SensorNames.countsParts(event.sensor())) {
      machines.add(event.server());
    }
  }

  private void end(@Nullable Spell spell, double now) {
    if (spell != null) {
      spells.computeIfAbsent(spell.word, key -> new ArrayList<>()).add(now - spell.since);
    }
  }

  void finish(double now) {
    current.values().forEach(spell -> end(spell, now));
    if (machines.size() > 1) {
      machines.remove("");
    }
  }

  /** The lengths of all spells in a state. */
  public DoubleStream spells(ReportedState state, StateMap words) {
    return spells.entrySet().stream()
        .filter(each -> words.find(each.getKey()).orElse(null) == state)
        .flatMapToDouble(each -> each.getValue().stream().mapToDouble(length -> length));
  }

  /** All the parts that it has counted. */
  public double made(boolean running) {
    return sensors.containsKey(SensorNames.COMPLETED)
        ? total(SensorNames.COMPLETED, running)
        : total(SensorNames.GOOD, running) + total(SensorNames.SCRAPPED, running);
  }

  private double total(String sensor, boolean running) {
    return Optional.ofNullable(sensors.get(sensor))
        .map(series -> series.total(running))
        .orElse(0.0);
  }
}
