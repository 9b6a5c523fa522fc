package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.SensorNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The sensors of one station, and the totals that their readings give. */
final class StationReadings extends Stateful<StationReadings> {
  /** Whether an entity's event has come from the station, which makes its sensors redundant. */
  @Stored boolean seen;

  /** In the order of their sensors. */
  @Stored List<SensorTracker> trackers = new ArrayList<>();

  /** Which of the sensors {@code completed} and {@code good} it has had. */
  @Stored(optional = true)
  boolean countsAll;

  @Stored(optional = true)
  boolean countsGood;

  /** Whether a counter of its has ever been busy. */
  @Stored(optional = true)
  boolean busy;

  @Stored private double arrivals;
  @Stored private double completed;

  /** The queue's length from the time {@code since}, and its integral up to then. */
  @Stored private double waiting;

  @Stored private double since;
  @Stored private double area;

  /** A sensor's tracker, which is added if it is new. */
  SensorTracker tracker(Sensor sensor) {
    for (SensorTracker tracker : trackers) {
      if (tracker.sensor.equals(sensor)) {
        return tracker;
      }
    }
    SensorTracker tracker = new SensorTracker();
    tracker.sensor = sensor;
    trackers.add(tracker);
    trackers.sort(Comparator.comparing(each -> each.sensor, Sensor.ORDER));
    return tracker;
  }

  /** Where only good parts are counted, the scrapped ones add to them. */
  Optional<SensorKind> kindOf(String sensor) {
    countsAll |= sensor.equals(SensorNames.COMPLETED);
    countsGood |= sensor.equals(SensorNames.GOOD);
    return SensorNames.countsParts(sensor) && !sensor.equals(SensorNames.COMPLETED)
        ? Optional.of(SensorKind.COMPLETED).filter(kind -> countsGood && !countsAll)
        : SensorKind.of(sensor);
  }

  boolean has(SensorKind kind) {
    return find(kind).isPresent();
  }

  void add(Reading reading, int servers) {
    if (Double.isNaN(reading.value())) {
      return;
    }
    area += waiting * (reading.time() - since);
    since = reading.time();
    switch (reading.sensor().kind()) {
      case ARRIVALS -> arrivals += reading.value();
      case COMPLETED -> completed += reading.value();
      case WAITING -> waiting = reading.value();
      case PRESENT ->
          waiting = has(SensorKind.WAITING) ? waiting : Math.max(0, reading.value() - servers);
      case BUSY, DURATION -> {}
    }
  }

  Totals totals(double now) {
    return Totals.ofReadings((long) arrivals, (long) completed, area + waiting * (now - since));
  }

  /** As last read; 0 if no sensor reads a level. */
  int waiting() {
    return (int) waiting;
  }

  int inService() {
    double present = find(SensorKind.PRESENT).map(SensorTracker::lastValue).orElse(0.0);
    return (int) Math.max(0, Math.rint(present) - waiting());
  }

  /** Drops the sensors of sources that are gone. With one source, no sensor names a class. */
  void renumber(Renumbering renumbering) {
    Map<Sensor, SensorTracker> kept = new TreeMap<>(Sensor.ORDER);
    for (SensorTracker tracker : trackers) {
      Sensor old = tracker.sensor;
      if (old.source() < 0 || renumbering.source(old.source()) >= 0) {
        boolean byClass = old.source() >= 0 && renumbering.model().sources().size() > 1;
        int source = byClass ? renumbering.source(old.source()) : -1;
        tracker.sensor = new Sensor(renumbering.station(old.station()), old.kind(), source);
        kept.put(tracker.sensor, tracker);
      }
    }
    trackers = new ArrayList<>(kept.values());
  }

  private Optional<SensorTracker> find(SensorKind kind) {
    return trackers.stream().filter(tracker -> tracker.sensor.kind() == kind).findFirst();
  }
}
