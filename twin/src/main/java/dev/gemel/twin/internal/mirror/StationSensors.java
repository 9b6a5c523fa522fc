package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.SensorFaults;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The sensors of all the stations at which no entity has been seen. */
public final class StationSensors extends Stateful<StationSensors> {
  private final Model model;
  private final boolean running;
  private final boolean byClass;
  @Stored private List<StationReadings> stations = new ArrayList<>();

  // Cached, since they are asked for at every instant.
  private long seenCount;
  private int sensorCount;

  StationSensors(Model model) {
    this.model = model;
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

  /** Whether a station's counts have been large. */
  public boolean isBusy(int station) {
    return at(station).busy;
  }

  /** It changes when a sensor is first read, or a station is first seen or first busy. */
  public long version() {
    return (seenCount << 32) + sensorCount;
  }

  StationReadings at(int station) {
    return stations.get(station);
  }

  public boolean has(int station, SensorKind kind) {
    return at(station).has(kind);
  }

  /** Reports the sensors that are silent now. */
  void conclude(double now, Mirror mirror) {
    for (int station = 0; station < stations.size() && !isEmpty(); station++) {
      SensorFaults faults = faults(mirror.station(station));
      at(station).trackers.stream()
          .filter(tracker -> tracker.isSilent(now))
          .forEach(
              it ->
                  faults.add(
                      SensorFaults.name(it.sensor.kind().label(), ""), SensorFaults.Fault.SILENT));
    }
  }

  /**
   * A station may stay empty, full or busy, and stands still while a server of the line is down.
   */
  private boolean mayRest(Sensor sensor, double value, Mirror mirror) {
    double places = model.stations().get(sensor.station()).rules().queueLimit();
    double servers = mirror.station(sensor.station()).duty().servers();
    double full =
        sensor.kind() == SensorKind.BUSY
            ? 1
            : sensor.kind() == SensorKind.WAITING ? places : places + servers;
    return value == 0
        || value >= full
        || servers == 0
        || IntStream.range(0, stations.size())
            .anyMatch(station -> !mirror.station(station).machines().down().isEmpty());
  }

  /** Where machines report states, a sensor may rest with them, and their own checks apply. */
  private static SensorFaults faults(StationMirror station) {
    return station.states().reportsStates() ? new SensorFaults() : station.states().faults();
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
      SensorKind kind =
          o.type() == EventType.READING && !isSeen(o.station())
              ? at(o.station()).kindOf(o.event().sensor()).orElse(null)
              : null;
      if (kind != null) {
        String counted =
            kind == SensorKind.COMPLETED && !at(o.station()).countsAll ? o.event().sensor() : "";
        int source = byClass && kind == SensorKind.ARRIVALS ? o.source() : -1;
        values
            .computeIfAbsent(new Sensor(o.station(), kind, source), key -> new TreeMap<>())
            .merge(
                counted + o.source() + " " + o.event().server(),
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
          tracker.take(
              instant.get(0).seconds(),
              parts.getValue(),
              running,
              mirror.station(station).states().reportsStates()
                      && parts.getKey().kind() == SensorKind.COMPLETED
                  ? flaw -> {}
                  : mirror::count,
              faults(mirror.station(station)),
              value -> mayRest(parts.getKey(), value, mirror));
      if (!at(station).busy && tracker.isBusy()) {
        at(station).busy = true;
        recount();
      }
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
    seenCount =
        stations.stream().filter(station -> station.seen).count() * (stations.size() + 1)
            + stations.stream().filter(station -> station.busy).count();
    sensorCount = all().size();
  }
}
