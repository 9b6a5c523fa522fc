package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.metric.MetricDefinition;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The sensors of all the stations at which no entity has been seen. */
public final class StationSensors extends Stateful<StationSensors> {
  private final boolean running;
  private final boolean byClass;
  @Stored private List<StationReadings> stations = new ArrayList<>();

  // Cached, since they are asked for at every instant.
  private long seenCount;
  private int sensorCount;

  StationSensors(Model model) {
    running = model.feed().runningCounters();
    byClass = model.sources().size() > 1;
    model.stations().forEach(station -> stations.add(new StationReadings()));
  }

  /** In a fixed order. */
  public List<Sensor> all() {
    return stations.stream().flatMap(each -> each.trackers.stream()).map(t -> t.sensor).toList();
  }

  public boolean isEmpty() {
    return sensorCount == 0;
  }

  /** Whether the event of an entity has ever come from a station. */
  public boolean isSeen(int station) {
    return at(station).seen;
  }

  /** It changes when a sensor is first read or a station first seen. */
  public long version() {
    return (seenCount << 32) + sensorCount;
  }

  StationReadings at(int station) {
    return stations.get(station);
  }

  /** Whether a station's totals hold this data. */
  boolean observes(int station, MetricDefinition.Data data, ServersOnDuty duty) {
    return isEmpty()
        || isSeen(station)
        || switch (data) {
          case ARRIVAL_COUNT -> at(station).has(SensorKind.ARRIVALS);
          case COMPLETION_COUNT -> at(station).has(SensorKind.COMPLETED);
          case QUEUE_LENGTH ->
              at(station).has(SensorKind.WAITING)
                  || (at(station).has(SensorKind.PRESENT) && duty.isKnown());
          case ENTITY_EVENTS, BUSY_TIME -> false;
        };
  }

  /** An entity's event has come from a station, so its readings are discarded. */
  void see(int station) {
    if (!isSeen(station)) {
      stations.set(station, new StationReadings());
      at(station).seen = true;
      recount();
    }
  }

  /** Takes the readings among the observations of an instant. */
  void read(List<Observation> instant, Mirror mirror, MirrorListener listener) {
    // Each sensor's values, by the class and the server that they are for.
    Map<Sensor, Map<String, Double>> values = new TreeMap<>(Sensor.ORDER);
    for (Observation o : instant) {
      if (o.type() == EventType.READING && !isSeen(o.station())) {
        SensorKind kind = SensorKind.of(o.event().sensor());
        int source = byClass && kind == SensorKind.ARRIVALS ? o.source() : -1;
        values
            .computeIfAbsent(new Sensor(o.station(), kind, source), key -> new TreeMap<>())
            .merge(
                o.source() + " " + o.event().server(),
                o.event().value(),
                kind.isCounter() && !running ? Double::sum : Math::max);
      }
    }
    for (Map.Entry<Sensor, Map<String, Double>> parts : values.entrySet()) {
      int station = parts.getKey().station();
      int known = at(station).trackers.size();
      SensorTracker tracker = at(station).tracker(parts.getKey());
      sensorCount += at(station).trackers.size() - known;
      Optional<Reading> reading =
          tracker.take(instant.get(0).seconds(), parts.getValue(), running, mirror::count);
      if (reading.isPresent()) {
        at(station).add(reading.get(), mirror.station(station).duty().servers());
        listener.sensorRead(reading.get());
      }
    }
  }

  void restore(Saved saved, Renumbering renumbering) {
    restore(saved);
    stations = renumbering.byStation(stations::get, StationReadings::new);
    stations.forEach(station -> station.renumber(renumbering));
    recount();
  }

  private void recount() {
    seenCount = stations.stream().filter(station -> station.seen).count();
    sensorCount = all().size();
  }
}
