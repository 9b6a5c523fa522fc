package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.decode.SensorColumn;
import dev.gemel.connectors.log.Log;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.discovery.SensorSurvey;
import dev.gemel.twin.internal.discovery.SeriesSurvey;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.SensorNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;

/** Decides what the columns of a table of sensors are, where their names leave that open. */
final class SensorMapping {
  private static final Set<String> CAPACITIES = Set.of("capacity", "spaces", "places", "servers");

  /** The lines to put under {@code log}. */
  final Map<String, String> keys;

  /** The events as a model with those lines will read them. */
  final Iterable<Event> events;

  SensorMapping(Log log, Map<String, String> given) {
    keys = new LinkedHashMap<>(given);
    SensorSurvey first = new SensorSurvey(log.inOrder());
    List<SensorColumn> columns = new ArrayList<>(log.quality().sensors());
    Map<String, SensorColumn> renamed = new HashMap<>();
    if (!columns.isEmpty() && columns.stream().noneMatch(SensorColumn::isBuiltIn)) {
      columns.replaceAll(column -> byValues(column, first));
      log.quality()
          .sensors()
          .forEach(column -> renamed.put(column.sensor(), columns.get(renamed.size())));
    }
    boolean unnamed = first.stations().stream().allMatch(station -> station.name.isEmpty());
    boolean byMachine =
        unnamed
            && renamed.isEmpty()
            && first.stations().get(0).machines.size() > 1
            && !first.stations().get(0).sensors.isEmpty();
    if (byMachine) {
      keys.put(
          "station",
          ModelDraft.quoted(log.quality().columns().getOrDefault("server", "server"))
              + "   # each machine is a station");
    }
    events =
        () ->
            StreamSupport.stream(log.inOrder().spliterator(), false)
                .map(
                    event ->
                        renamed.containsKey(event.sensor())
                            ? as(event, requireNonNull(renamed.get(event.sensor())))
                            : event)
                .map(event -> byMachine ? event.with(event.server(), event.source()) : event)
                .iterator();
    Set<String> read =
        first.stations().stream()
            .flatMap(it -> it.sensors.keySet().stream())
            .collect(Collectors.toSet());
    String mapped =
        columns.stream()
            .filter(
                it ->
                    !it.sensor().isEmpty()
                        && (it.isBuiltIn()
                            || (read.contains(it.sensor()) && !isCapacity(it.sensor()))))
            .map(
                it ->
                    ModelDraft.quoted(it.column())
                        + ": "
                        + ModelDraft.quoted(
                            (it.station().isEmpty() ? "" : ModelDraft.nameFor(it.station()) + ".")
                                + it.sensor()))
            .collect(Collectors.joining(", "));
    if (!mapped.isEmpty()) {
      keys.put(
          "sensors",
          "{"
              + mapped
              + "}   # by their "
              + (renamed.isEmpty() ? "names" : "values")
              + "; check them");
    }
  }

  static boolean isCapacity(String sensor) {
    return CAPACITIES.contains(sensor.toLowerCase(Locale.ROOT));
  }

  /** With no sensor's name among the columns, each is a station of its own. */
  private static SensorColumn byValues(SensorColumn column, SensorSurvey survey) {
    SeriesSurvey series = survey.stations().get(0).sensors.get(column.sensor());
    if (series == null) {
      return column;
    } else if (!survey.isRegular() || !series.isWhole()) {
      throw new BadInputException(
          "the rows have a time, but no type, no entity and no column that is known as a sensor;"
              + " say which is which, like --map 'sensors={"
              + column.column()
              + ": completed}' or --map started=COLUMN; if each row is just an arrival, write a"
              + " model with events: {logged: arrivals}");
    }
    String sensor =
        series.isRunningTotal()
            ? SensorNames.COMPLETED
            : series.scattersLikeCounts() ? SensorNames.ARRIVALS : SensorNames.PRESENT;
    return new SensorColumn(
        column.column(), survey.stations().size() > 1 ? "" : column.sensor(), sensor);
  }

  private static Event as(Event event, SensorColumn column) {
    return new Event(
        event.time(),
        event.timeIsGuessed(),
        event.type(),
        "",
        column.station().isEmpty() ? event.station() : column.station(),
        event.source(),
        event.server(),
        column.sensor(),
        event.value(),
        "",
        event.origin());
  }
}
