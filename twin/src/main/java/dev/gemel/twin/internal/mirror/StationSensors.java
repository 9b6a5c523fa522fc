package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Feed;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The sensors of the stations at which no entity has been seen, and the books that they allow. */
public final class StationSensors {
  private final boolean running;
  private final BitSet seen;
  private final NavigableMap<Sensor, SensorTracker> meters = new TreeMap<>(Sensor.ORDER);
  private final Map<Integer, Book> books = new TreeMap<>();

  /** Of the instant in hand: each sensor's value by the server or class that it is for. */
  private final Map<Sensor, Map<String, Double>> shown = new TreeMap<>(Sensor.ORDER);

  /** The counts of a station so far, its queue since a time, and the area under it until then. */
  private record Book(
      double arrivals, double completed, double waiting, double since, double area) {
    static final Book NEW = new Book(0, 0, 0, 0, 0);

    double area(double now) {
      return area + waiting * (now - since);
    }
  }

  StationSensors(Feed feed) {
    running = feed.runningCounters();
    seen = new BitSet();
  }

  /** Between instants only. */
  StationSensors(StationSensors other) {
    running = other.running;
    seen = (BitSet) other.seen.clone();
    other.meters.forEach((sensor, meter) -> meters.put(sensor, new SensorTracker(meter)));
    books.putAll(other.books);
  }

  /** In a fixed order. */
  public List<Sensor> all() {
    return List.copyOf(meters.keySet());
  }

  public boolean isEmpty() {
    return meters.isEmpty();
  }

  /** Whether the event of an entity has ever come from a station. */
  public boolean isSeen(int station) {
    return seen.get(station);
  }

  /** It changes when a sensor is first read or a station first seen. */
  public long version() {
    return ((long) seen.cardinality() << 32) + meters.size();
  }

  /** Whether the books of a station can give this metric. */
  boolean observes(int station, Metric metric, ServersOnDuty duty) {
    return meters.isEmpty()
        || seen.get(station)
        || switch (metric) {
          case ARRIVALS ->
              at(station).keySet().stream()
                  .anyMatch(sensor -> sensor.kind() == SensorKind.ARRIVALS);
          case COMPLETED -> has(station, SensorKind.COMPLETED);
          case MEAN_QUEUE ->
              has(station, SensorKind.WAITING)
                  || (has(station, SensorKind.PRESENT) && duty.isKnown());
          default -> false;
        };
  }

  void see(int station) {
    if (!seen.get(station)) {
      seen.set(station);
      at(station).clear();
      books.remove(station);
    }
  }

  /** Returns false for a station whose entities are seen. */
  boolean note(Observation o, boolean byClass) {
    if (seen.get(o.station())) {
      return false;
    }
    SensorKind kind = SensorKind.of(o.event().sensor());
    Sensor sensor =
        new Sensor(o.station(), kind, byClass && kind == SensorKind.ARRIVALS ? o.source() : -1);
    shown
        .computeIfAbsent(sensor, key -> new TreeMap<>())
        .merge(
            o.source() + " " + o.event().server(),
            o.event().value(),
            kind.isCounter() && !running ? Double::sum : Math::max);
    return true;
  }

  /** Closes an instant. */
  void settle(
      double now, StationMirror[] stations, MirrorListener evidence, Consumer<Correction> mend) {
    shown.forEach(
        (sensor, parts) -> {
          if (!seen.get(sensor.station())) {
            meters
                .computeIfAbsent(sensor, key -> new SensorTracker())
                .take(sensor, now, parts, running, mend)
                .ifPresent(
                    reading -> {
                      book(reading, stations[sensor.station()].duty());
                      evidence.sensorRead(reading);
                    });
          }
        });
    shown.clear();
  }

  boolean isPending() {
    return !shown.isEmpty();
  }

  /** Empty unless the station has sensors. */
  Optional<Totals> totals(int station, double now) {
    return Optional.ofNullable(books.get(station))
        .map(
            book ->
                new Totals(
                    (long) book.arrivals,
                    (long) book.completed,
                    0,
                    0,
                    0,
                    0,
                    0,
                    book.area(now),
                    0,
                    0));
  }

  /** As last read; 0 if no level is. */
  int waiting(int station) {
    return (int) books.getOrDefault(station, Book.NEW).waiting;
  }

  int inService(int station) {
    SensorTracker present = meters.get(new Sensor(station, SensorKind.PRESENT, -1));
    return present == null ? 0 : (int) Math.max(0, Math.rint(present.shown()) - waiting(station));
  }

  private void book(Reading reading, ServersOnDuty duty) {
    int station = reading.sensor().station();
    Book book = books.getOrDefault(station, Book.NEW);
    SensorKind kind = reading.sensor().kind();
    double value = reading.value();
    boolean queue =
        kind == SensorKind.WAITING
            || (kind == SensorKind.PRESENT && !has(station, SensorKind.WAITING));
    books.put(
        station,
        Double.isNaN(value)
            ? book
            : new Book(
                book.arrivals + (kind == SensorKind.ARRIVALS ? value : 0),
                book.completed + (kind == SensorKind.COMPLETED ? value : 0),
                queue
                    ? Math.max(0, value - (kind == SensorKind.PRESENT ? duty.servers() : 0))
                    : book.waiting,
                reading.time(),
                book.area(reading.time())));
  }

  private boolean has(int station, SensorKind kind) {
    return meters.containsKey(new Sensor(station, kind, -1));
  }

  private Map<Sensor, SensorTracker> at(int station) {
    return meters.subMap(
        new Sensor(station, SensorKind.WAITING, -1),
        new Sensor(station + 1, SensorKind.WAITING, -1));
  }

  Saved save() {
    return new Saved()
        .put("seen", seen.stream().asLongStream().toArray())
        .putAll(
            "meters",
            meters.entrySet(),
            each ->
                each.getValue()
                    .save()
                    .put("station", each.getKey().station())
                    .put("sensor", each.getKey().kind().label())
                    .put("source", each.getKey().source()))
        .putAll(
            "books",
            books.entrySet(),
            each -> {
              Book book = each.getValue();
              return new Saved()
                  .put("station", (long) each.getKey())
                  .put("arrivals", book.arrivals)
                  .put("completed", book.completed)
                  .put("waiting", book.waiting)
                  .put("since", book.since)
                  .put("area", book.area);
            });
  }

  void restore(Saved saved, Renumbering places) {
    Arrays.stream(saved.wholes("seen"))
        .mapToInt(station -> places.station((int) station))
        .filter(station -> station >= 0)
        .forEach(seen::set);
    for (Saved part : saved.parts("meters")) {
      int station = places.station(part.integer("station"));
      int source = part.integer("source");
      if (station >= 0 && (source < 0 || places.source(source) >= 0)) {
        meters.put(
            new Sensor(
                station,
                SensorKind.of(part.text("sensor")),
                source < 0 || places.model().sources().size() == 1 ? -1 : places.source(source)),
            new SensorTracker(part));
      }
    }
    for (Saved part : saved.parts("books")) {
      books.put(
          places.station(part.integer("station")),
          new Book(
              part.number("arrivals"),
              part.number("completed"),
              part.number("waiting"),
              part.number("since"),
              part.number("area")));
    }
    books.remove(-1);
  }
}
