package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The state of the real system as its events tell it, mended where they have gaps. */
public final class Mirror {
  /**
   * More events of one entity at one instant are a sender's fault, and too costly to put in order.
   */
  private static final int MAX_IN_TURN = 64;

  private final Model model;
  private final StationMirror[] stations;
  private final StationSensors panel;
  private final RouteTracker paths;
  private final EnumMap<Correction, Long> mends;
  private List<TransitTracker.Transit> underWay = List.of();
  private boolean begun;

  public Mirror(Model model) {
    this.model = model;
    stations = new StationMirror[model.stations().size()];
    Arrays.setAll(stations, index -> new StationMirror(model, index));
    panel = new StationSensors(model.feed());
    paths = new RouteTracker(model, stations, panel);
    mends = new EnumMap<>(Correction.class);
  }

  /** An independent copy. */
  public Mirror copy() {
    return new Mirror(this);
  }

  private Mirror(Mirror other) {
    model = other.model;
    stations = Arrays.stream(other.stations).map(StationMirror::new).toArray(StationMirror[]::new);
    panel = new StationSensors(other.panel);
    paths = new RouteTracker(other.paths, stations, panel);
    mends = new EnumMap<>(other.mends);
    begun = other.begun;
  }

  public Saved save() {
    Saved counts = new Saved();
    mends.forEach(
        (mend, count) -> counts.put(mend.name().toLowerCase(Locale.ROOT), count.longValue()));
    return new Saved()
        .putAll("stations", List.of(stations), StationMirror::save)
        .put("panel", panel.save())
        .put("paths", paths.save())
        .put("mends", counts);
  }

  /** {@code now} is the time of the last instant before it was saved; NaN if there was none. */
  public void restore(Saved saved, Renumbering places, double now) {
    places.forStations(
        saved.parts("stations"), (part, station) -> stations[station].restore(part, places, now));
    panel.restore(saved.part("panel"), places);
    paths.restore(saved.part("paths"), places);
    Saved counts = saved.part("mends");
    counts
        .values()
        .keySet()
        .forEach(
            name ->
                mends.put(Correction.valueOf(name.toUpperCase(Locale.ROOT)), counts.whole(name)));
    if (!Double.isNaN(now)) {
      begin(now);
    }
  }

  private void begin(double now) {
    begun = true;
    Arrays.stream(stations).forEach(station -> station.begin(now));
  }

  public StationMirror station(int index) {
    return stations[index];
  }

  public StationSensors sensors() {
    return panel;
  }

  /**
   * One source's totals at a station since the stream began. Sensors' counts all go to the first.
   */
  public Totals totals(int station, int source, double now) {
    return panel
        .totals(station, now)
        .filter(read -> source == 0)
        .orElseGet(() -> stations[station].totals(source, now));
  }

  /** Whether those totals can give a metric: all can, unless only sensors report on the station. */
  public boolean observes(int station, Metric metric) {
    return panel.observes(station, metric, stations[station].duty());
  }

  /** How many wait at a station, by its events or its last readings. */
  public int waiting(int station) {
    return stations[station].waiting().size()
        + stations[station].interrupted().size()
        + panel.waiting(station);
  }

  public int inService(int station) {
    return stations[station].inService().size() + panel.inService(station);
  }

  /** When a source's last entity came from outside; NaN if none has. */
  public double lastEntry(int source) {
    return paths.lastEntry(source);
  }

  /** Those who were between stations when the mirror was concluded. */
  public List<TransitTracker.Transit> inTransit() {
    return underWay;
  }

  /** How often each flaw was met. */
  public Map<Correction, Long> corrections() {
    return Collections.unmodifiableMap(mends);
  }

  /** Applies all the observations of one instant, which come sorted by entity. */
  public void apply(List<Observation> instant, MirrorListener evidence) {
    double now = instant.get(0).seconds();
    if (!begun) {
      begin(now);
    }
    paths.journeys().report(now, evidence);
    List<List<Observation>> leaving = new ArrayList<>(0);
    for (int from = 0, to; from < instant.size(); from = to) {
      to = from + 1;
      while (to < instant.size() && instant.get(to).entity().equals(instant.get(from).entity())) {
        to++;
      }
      List<Observation> own = to - from == instant.size() ? instant : instant.subList(from, to);
      // Whether an entity that came and went at once found the queue full depends on all the
      // others.
      if (own.size() == 2 && own.get(1).type() == EventType.ABANDON) {
        leaving.add(own);
      } else {
        applyInTurn(own, evidence);
      }
    }
    leaving.forEach(own -> applyInTurn(own, evidence));
    if (panel.isPending()) {
      panel.settle(now, stations, evidence, mend -> count(mend, 1));
    }
    Observation.forStations(
        instant, station -> count(Correction.EXPIRED, stations[station].settle(now, evidence)));
  }

  /** Brings the mirror up to a time at which nothing happened. No event may follow. */
  public void conclude(double now, MirrorListener evidence) {
    underWay = paths.inTransit(now);
    paths.journeys().conclude(now, evidence);
    for (StationMirror station : stations) {
      if (begun) {
        station.advance(now);
      }
      count(Correction.EXPIRED, station.settle(now, evidence));
    }
  }

  /** Applies one entity's events of one instant in the order that its state calls for. */
  private void applyInTurn(List<Observation> events, MirrorListener evidence) {
    if (events.size() == 1) {
      applyOne(events.get(0), evidence);
      return;
    }
    if (events.size() > MAX_IN_TURN || !events.get(0).type().concernsEntity()) {
      events.forEach(event -> applyOne(event, evidence));
      return;
    }
    List<Observation> rest = new ArrayList<>(events);
    while (!rest.isEmpty()) {
      int next = 0;
      for (int i = 1; i < rest.size(); i++) {
        next = turn(rest.get(i), rest) < turn(rest.get(next), rest) ? i : next;
      }
      applyOne(rest.remove(next), evidence);
    }
  }

  /** A visit in hand goes on first, then visits that also end now, then one that stays open. */
  private int turn(Observation o, List<Observation> rest) {
    StationMirror station = stations[o.station()];
    return switch (o.type()) {
      case START, ABANDON -> station.isWaiting(o.entity()) ? 0 : 4;
      case END -> station.isServing(o.entity()) ? 0 : has(rest, EventType.START, o) ? 4 : 1;
      default -> has(rest, EventType.END, o) ? 2 : 3;
    };
  }

  private static boolean has(List<Observation> events, EventType type, Observation at) {
    for (Observation other : events) {
      if (other.type() == type && other.station() == at.station()) {
        return true;
      }
    }
    return false;
  }

  private void applyOne(Observation o, MirrorListener evidence) {
    StationMirror station = stations[o.station()];
    station.advance(o.seconds());
    count(Correction.AMBIGUOUS_TIME, o.event().timeIsGuessed() ? 1 : 0);
    if (o.type().concernsEntity()) {
      panel.see(o.station());
    }
    int assumed = Math.max(0, o.source());
    boolean expected =
        switch (o.type()) {
          case ARRIVE -> station.arrive(o, paths.follow(o, evidence, mend -> count(mend, 1)));
          case START -> station.start(o, paths.assumed(o, assumed), evidence);
          case END -> end(o, assumed, evidence);
          case ABANDON -> abandon(o, assumed, evidence);
          case FAIL -> station.fail(o, evidence);
          case REPAIR -> station.repair(o, evidence);
          case CAPACITY -> {
            station.duty().log((int) o.event().value());
            yield true;
          }
          case READING -> {
            count(Correction.UNUSED_READING, panel.note(o, model.sources().size() > 1) ? 0 : 1);
            yield true;
          }
        };
    count(Correction.MISSING_EVENT, expected ? 0 : 1);
  }

  private boolean end(Observation o, int assumedSource, MirrorListener evidence) {
    boolean unstarted = stations[o.station()].isWaiting(o.entity());
    count(Correction.MISSING_START, unstarted ? 1 : 0);
    Stay stay = stations[o.station()].end(o, assumedSource, evidence);
    evidence.finished(o.station(), stay == null ? assumedSource : stay.source(), o.seconds());
    paths.finished(o, stay == null ? paths.assumed(o, assumedSource) : stay.history());
    return stay != null || unstarted;
  }

  private boolean abandon(Observation o, int assumedSource, MirrorListener evidence) {
    StationMirror station = stations[o.station()];
    boolean unexpected =
        !model.stations().get(o.station()).timings().containsKey(Phase.PATIENCE)
            && !station.isTurnedAway(o);
    count(Correction.UNEXPECTED_ABANDONMENT, unexpected ? 1 : 0);
    Stay stay = station.abandon(o, assumedSource, evidence);
    paths.abandoned(o, stay == null ? paths.assumed(o, assumedSource) : stay.history());
    return stay != null;
  }

  private void count(Correction mend, int times) {
    if (times > 0) {
      mends.merge(mend, (long) times, Long::sum);
    }
  }
}
