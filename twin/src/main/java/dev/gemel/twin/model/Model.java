package dev.gemel.twin.model;

import dev.gemel.des.flow.Routes;
import dev.gemel.inference.pattern.Slots;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A system as its owner describes it. Sources and stations are known by their places in the lists.
 */
public record Model(
    String name, ZoneId zone, List<SourceSpec> sources, List<StationSpec> stations, Feed feed) {
  public Model {
    sources = List.copyOf(sources);
    stations = List.copyOf(stations);
  }

  public List<String> sourceNames() {
    return sources.stream().map(SourceSpec::name).toList();
  }

  public List<String> stationNames() {
    return stations.stream().map(StationSpec::name).toList();
  }

  /** The stations that no route from a source leads to. */
  public List<String> unreachableStations() {
    Set<Integer> reached = new HashSet<>();
    Deque<Routing> ahead = new ArrayDeque<>(sources.stream().map(SourceSpec::to).toList());
    while (!ahead.isEmpty()) {
      Routing routing = ahead.remove();
      for (int target : routing.targets()) {
        if (target != Routes.EXIT && !reached.contains(target) && routing.reaches(target)) {
          reached.add(target);
          ahead.add(stations.get(target).to());
        }
      }
    }
    return IntStream.range(0, stations.size())
        .filter(i -> !reached.contains(i))
        .mapToObj(i -> stations.get(i).name())
        .toList();
  }

  public Slots slots() {
    return new Slots(zone);
  }

  /** The learned inputs, by names such as {@code agents.service}. */
  public Map<String, Learning> learnedInputs() {
    Map<String, Learning> learned = new LinkedHashMap<>();
    BiConsumer<String, @Nullable Object> note =
        (name, input) -> {
          if (input instanceof Learned learn) {
            learned.put(name, learn);
          } else if (input instanceof Routing routing && routing.isLearned()) {
            learned.put(name, routing);
          }
        };
    for (SourceSpec source : sources) {
      note.accept(source.name() + ".arrivals", source.arrivals());
      note.accept(source.name() + ".to", source.to());
    }
    for (StationSpec station : stations) {
      note.accept(station.name() + ".servers", station.servers());
      note.accept(station.name() + ".service", station.service());
      note.accept(station.name() + ".patience", station.patience());
      note.accept(station.name() + ".to", station.to());
    }
    return learned;
  }

  /** Whether any input is drawn from the posterior of a fit. */
  public boolean hasFittedInputs() {
    return Stream.concat(
            sources.stream().map(SourceSpec::arrivals),
            stations.stream().flatMap(StationSpec::timings))
        .anyMatch(Timing.Fitted.class::isInstance);
  }
}
