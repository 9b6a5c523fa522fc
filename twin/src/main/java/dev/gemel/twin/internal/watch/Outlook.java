package dev.gemel.twin.internal.watch;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.model.Model;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The headline figures of a scheduled forecast.
 *
 * @param metrics the system's first, then those of the busiest stations
 * @param busiest the station with the highest load; empty if none has any
 */
public record Outlook(Map<String, PosteriorSummary> metrics, String busiest) {
  private static final int MAX_STATIONS = 20;
  private static final List<String> OF_SYSTEM =
      List.of("throughput", "time_in_system", "work_in_progress");
  private static final List<String> OF_STATION =
      List.of(
          "mean_wait",
          "mean_queue",
          "utilization",
          "service_level",
          "arrivals",
          "completed",
          "abandoned",
          "down");

  static Outlook of(Forecast forecast) {
    Model model = forecast.from().model();
    ToDoubleFunction<String> load =
        station -> forecast.metric(station + ".utilization").draws().mean();
    List<String> stations =
        model.program() != null
            ? List.of()
            : model.stationNames().stream()
                .sorted(Comparator.comparingDouble(load).reversed())
                .limit(MAX_STATIONS)
                .toList();
    double at = Event.seconds(Event.micros(forecast.from().at()));
    Map<String, PosteriorSummary> metrics = new LinkedHashMap<>();
    (model.program() != null
            ? model.program().outputs().stream()
            : Stream.concat(
                OF_SYSTEM.stream().map(key -> "system." + key),
                stations.stream()
                    .flatMap(station -> OF_STATION.stream().map(key -> station + "." + key))))
        .filter(forecast.metrics()::containsKey)
        .forEach(name -> metrics.put(name, PosteriorSummary.of(at, forecast.metric(name).draws())));
    return new Outlook(
        metrics,
        stations.stream()
            .filter(station -> load.applyAsDouble(station) > 0)
            .findFirst()
            .orElse(""));
  }
}
