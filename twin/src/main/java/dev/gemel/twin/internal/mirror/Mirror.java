package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.metric.MetricDefinition;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The state of the real system according to its events, corrected where they have gaps. */
public final class Mirror extends Stateful<Mirror> {

  private final Model model;
  @Stored private StationMirror[] stations;
  @Stored private StationSensors sensors;
  @Stored private RouteTracker routes;
  @Stored private AttributeTracker attributes;
  @Stored private OrderBook orders;

  @Stored private PlantMirror plant;
  private PolicyTracker policy;

  private CorrectionLog corrections = new CorrectionLog();

  private List<TransitTracker.Transit> inTransit = List.of();
  private boolean begun;

  public Mirror(Model model) {
    this.model = model;
    stations = new StationMirror[model.stations().size()];
    Arrays.setAll(stations, index -> new StationMirror(model, index));
    sensors = new StationSensors(model);
    routes = new RouteTracker(model);
    attributes = new AttributeTracker(model);
    orders = new OrderBook(model);
    plant = new PlantMirror(model);
    policy = new PolicyTracker(model);
  }

  /**
   * Takes up the saved state of a model that may have had other stations and sources.
   *
   * @param now the time of the last instant before it was saved; NaN if there was none
   */
  public void restore(Saved saved, Renumbering renumbering, double now) {
    renumbering.forStations(
        saved.parts("stations"),
        (part, station) -> stations[station].restore(part, renumbering, now));
    sensors.restore(saved.part("sensors"), renumbering);
    routes.restore(saved.part("routes"), renumbering);
    saved.find("attributes").ifPresent(attributes::restore);
    saved.find("orders").ifPresent(part -> orders.restore(part, renumbering));
    saved.find("plant").ifPresent(part -> plant.restore(part, renumbering));
    saved.find("rules").ifPresent(policy::restore);
    corrections.restoreFrom(saved);
    if (!Double.isNaN(now)) {
      begin(now);
      policy.review(now, this);
    }
  }

  @Override
  public Mirror copy() {
    Mirror copy = super.copy();
    copy.corrections = corrections.copy();
    copy.policy = policy.copy();
    return copy;
  }

  @Override
  public Saved save() {
    return corrections.saveIn(
        super.save()
            .putIfAny("rules", model.policy().isEmpty() ? null : policy, PolicyTracker::save));
  }

  private void begin(double now) {
    begun = true;
    Arrays.stream(stations).forEach(station -> station.begin(now));
  }

  public StationMirror station(int index) {
    return stations[index];
  }

  public AttributeTracker attributes() {
    return attributes;
  }

  public PolicyTracker policy() {
    return policy;
  }

  public OrderBook orders() {
    return orders;
  }

  public StationSensors sensors() {
    return sensors;
  }

  /**
   * One source's totals at a station since the stream began. Sensors' counts all go to the first.
   */
  public Totals totals(int station, int source, double now) {
    if (source > 0 || !isSensed(station)) {
      return stations[station].totals(source, now);
    }
    Totals read = sensors.at(station).totals(now);
    MachineTracker states = stations[station].states();
    return states.reportsStates()
        ? Totals.ofReadings(read.arrivals(), Math.round(states.made()), read.queueTime())
        : read;
  }

  /** Whether only sensors or states report on a station. */
  public boolean isSensed(int station) {
    return !sensors.isSeen(station)
        && (!sensors.at(station).trackers.isEmpty() || stations[station].states().reportsStates());
  }

  /** Whether any station has sensors or states. */
  public boolean hasSensors() {
    return !sensors.isEmpty() || plant.isUsed();
  }

  double completed(int station, double now) {
    return IntStream.range(0, model.sources().size())
        .mapToDouble(source -> (double) totals(station, source, now).completed())
        .sum();
  }

  /** The totals of a station's machines since the stream began. Without states it has only some. */
  public MachineTotals machineTotals(int station, double now) {
    return plant.totals(station, now, this);
  }

  /** How long a station's machines have been neither starved nor blocked. */
  public double activeFor(int station, double now) {
    return plant.active().activeFor(station, now);
  }

  /**
   * Whether those totals hold some data. Those of entities hold all, unless only sensors report on
   * the station.
   */
  public boolean observes(int station, MetricDefinition.Data data) {
    StationMirror own = stations[station];
    StationReadings read = sensors.at(station);
    boolean entities = !hasSensors() || sensors.isSeen(station);
    return switch (data) {
      case ARRIVAL_COUNT -> entities || read.has(SensorKind.ARRIVALS);
      case COMPLETION_COUNT -> entities || read.has(SensorKind.COMPLETED);
      case QUEUE_LENGTH ->
          entities
              || read.has(SensorKind.WAITING)
              || (read.has(SensorKind.PRESENT) && own.duty().isKnown());
      case ENTITY_EVENTS, BUSY_TIME -> entities;
      case MACHINE_STATES -> own.states().reportsStates();
      case DOWN_TIME ->
          own.states().reportsStates()
              || (own.machines().reportsFailures() && own.duty().isKnown());
      case PART_COUNT -> sensors.isSeen(station) || own.states().countsParts();
      case LEVEL -> sensors.isSeen(station) || read.has(SensorKind.PRESENT);
    };
  }

  /** How many wait at a station, by its events, its last readings, or the counters around it. */
  public int waiting(int station) {
    StationMirror own = stations[station];
    StationReadings read = sensors.at(station);
    if (!own.states().reportsStates() || sensors.isSeen(station) || read.has(SensorKind.WAITING)) {
      return own.waiting().size() + own.interrupted().size() + read.waiting();
    }
    return read.has(SensorKind.PRESENT) ? read.waiting() : own.states().buffer();
  }

  public int inService(int station) {
    MachineTracker states = stations[station].states();
    return states.reportsStates() && !sensors.isSeen(station)
        ? states.count(MachineState.RUNNING)
            + states.count(MachineState.BLOCKED)
            + states.count(MachineState.DOWN)
        : stations[station].inService().size() + sensors.at(station).inService();
  }

  /** When a source's last entity came from outside; NaN if none has. */
  public double lastEntry(int source) {
    return routes.lastEntry(source);
  }

  /** Those who were between stations when the mirror was concluded. */
  public List<TransitTracker.Transit> inTransit() {
    return inTransit;
  }

  /** How often each flaw was met. */
  public Map<Correction, Long> corrections() {
    return corrections.counts();
  }

  /** What has been mended most of late, if that shows the feed to be losing events. */
  public Optional<String> losses() {
    return corrections.losses();
  }

  /** Applies all the observations of one instant, which come sorted by entity. */
  public void apply(List<Observation> instant, MirrorListener listener) {
    double now = instant.get(0).seconds();
    if (!begun) {
      begin(now);
    }
    policy.advance(now, this);
    plant.rememberBefore(now, this);
    routes.transits.report(now, listener);
    count(Correction.LOST_ORDER, orders.expire(now, listener));
    List<List<Observation>> leaving = new ArrayList<>(0);
    for (int from = 0, to; from < instant.size(); from = to) {
      to = from + 1;
      while (to < instant.size() && instant.get(to).entity().equals(instant.get(from).entity())) {
        to++;
      }
      List<Observation> own = to - from == instant.size() ? instant : instant.subList(from, to);
      // Whether an entity that left on arrival met a full queue depends on the others, so it is
      // last.
      if (own.size() == 2 && own.get(1).type() == EventType.ABANDON) {
        leaving.add(own);
      } else {
        applyInOrder(own, listener);
      }
    }
    leaving.forEach(own -> applyInOrder(own, listener));
    sensors.read(instant, this, listener);
    plant.apply(instant, this, listener);
    policy.review(now, this);
    Observation.forStations(
        instant, station -> stations[station].settle(now, listener, corrections));
  }

  /** Brings the mirror up to a time at which nothing happened. No event may follow. */
  public void conclude(double now, MirrorListener listener) {
    policy.advance(now, this);
    inTransit = routes.inTransit(now);
    routes.transits.conclude(now, listener);
    plant.conclude(now, this, listener);
    sensors.conclude(now, this);
    count(Correction.LOST_ORDER, orders.expire(now, listener));
    for (StationMirror station : stations) {
      if (begun) {
        station.advance(now);
      }
      station.settle(now, listener, corrections);
    }
  }

  private void applyInOrder(List<Observation> events, MirrorListener listener) {
    if (events.size() == 1) {
      applyOne(events.get(0), listener);
    } else {
      EntityOrder.apply(events, this, event -> applyOne(event, listener));
    }
  }

  private void applyOne(Observation o, MirrorListener listener) {
    corrections.countEvent();
    if (EntityOrder.repeats(o, stations[o.station()])) {
      return;
    }
    if (o.type() == EventType.ABANDON
        && !stations[o.station()].isWaiting(o.entity())
        && orders.cancel(o.entity())) {
      return;
    }
    StationMirror station = stations[o.station()];
    station.advance(o.seconds());
    count(Correction.AMBIGUOUS_TIME, o.event().timeIsGuessed() ? 1 : 0);
    if (o.type().concernsEntity()) {
      sensors.see(o.station());
    }
    int assumed = Math.max(0, o.source());
    boolean expected =
        switch (o.type()) {
          case ARRIVE -> {
            EntityHistory history = routes.follow(o, this, listener);
            yield model.feed().arrivalsOnly() || station.arrive(o, history);
          }
          case ORDER -> place(Order.of(o, model));
          case START -> start(o, assumed, listener);
          case END -> end(o, assumed, listener);
          case ABANDON -> abandon(o, assumed, listener);
          case FAIL -> station.states().reportsStates() || station.fail(o, listener);
          case REPAIR -> station.states().reportsStates() || station.repair(o, listener);
          case STATE -> true;
          case CAPACITY -> {
            count(Correction.UNKNOWN_TEAM, station.logCapacity(o) ? 0 : 1);
            yield true;
          }
          case READING -> {
            count(
                Correction.UNUSED_READING,
                sensors.isSeen(o.station()) && SensorKind.of(o.event().sensor()).isPresent()
                    ? 1
                    : 0);
            yield true;
          }
        };
    count(Correction.MISSING_EVENT, expected ? 0 : 1);
  }

  /** An order for an entity that has come already only says more about it. */
  private boolean place(Order order) {
    for (StationMirror station : stations) {
      Stay stay = station.find(order.entity());
      if (stay != null) {
        station.update(stay, stay.history().with(stay.history().known().updatedBy(order.traits())));
        return true;
      }
    }
    count(Correction.LOST_ORDER, orders.place(order) ? 0 : 1);
    return true;
  }

  private boolean start(Observation o, int assumedSource, MirrorListener listener) {
    StationMirror station = stations[o.station()];
    count(Correction.UNNAMED_SERVER, station.hidesSpeed(o) ? 1 : 0);
    if (station.lacksArrival(o)) {
      station.start(o, arriveUnseen(o, listener), listener);
      return true;
    }
    EntityHistory assumed = routes.assumed(o, assumedSource);
    boolean described = !o.event().attributes().isEmpty() && !station.isWaiting(o.entity());
    return station.start(
        o, described ? attributes.read(assumed, o, false, listener) : assumed, listener);
  }

  /** Without it the rate of arrivals would be too low by the share that is lost. */
  private EntityHistory arriveUnseen(Observation o, MirrorListener listener) {
    count(Correction.LOST_ARRIVAL);
    EntityHistory history = routes.follow(o, this, listener);
    stations[o.station()].countArrival(history);
    return history;
  }

  private boolean end(Observation o, int assumedSource, MirrorListener listener) {
    StationMirror station = stations[o.station()];
    boolean unstarted = station.isWaiting(o.entity());
    count(Correction.MISSING_START, unstarted ? 1 : 0);
    Stay stay = station.end(o, assumedSource, listener);
    listener.finished(o.station(), stay == null ? assumedSource : stay.source(), o.seconds());
    routes.finished(
        o, stay == null ? routes.assumed(o, assumedSource) : stay.history(), station, listener);
    return stay != null || unstarted;
  }

  private boolean abandon(Observation o, int assumedSource, MirrorListener listener) {
    StationMirror station = stations[o.station()];
    boolean unexpected =
        !model.stations().get(o.station()).timings().containsKey(Phase.PATIENCE)
            && !station.isTurnedAway(o);
    count(Correction.UNEXPECTED_ABANDONMENT, unexpected ? 1 : 0);
    boolean unseen = station.lacksArrival(o);
    if (unseen) {
      arriveUnseen(o, listener);
    }
    Stay stay = station.abandon(o, assumedSource, listener);
    if (stay != null) {
      station.retrials(FollowUp.Kind.REDIAL).left(o.entity(), stay.history(), o.seconds());
    }
    routes.abandoned(o, stay == null ? routes.assumed(o, assumedSource) : stay.history());
    return stay != null || unseen;
  }

  void count(Correction correction) {
    count(correction, 1);
  }

  private void count(Correction correction, int times) {
    corrections.count(correction, times);
  }
}
