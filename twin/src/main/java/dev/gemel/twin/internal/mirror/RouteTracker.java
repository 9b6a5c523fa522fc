package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Infers where each arriving entity came from, and puts those who leave a station in transit. */
final class RouteTracker extends Stateful<RouteTracker> {
  private static final int MAX_PLACES = 250_000;

  private record Place(int station, String entity) {
    Optional<Place> renumbered(Renumbering renumbering) {
      return Optional.of(new Place(renumbering.station(station), entity))
          .filter(p -> p.station >= 0);
    }
  }

  private final Model model;

  @Stored("journeys")
  TransitTracker transits;

  /** By source. */
  @Stored private double[] lastEntry;

  /** Where each entity last arrived, while it is there and may go on. Pieces share one place. */
  @Stored
  private KeyedRecords<Place> places =
      new KeyedRecords<>(Place.class, place -> EntityHistory.parentId(place.entity));

  /** For each station, the sources whose entities can enter there. */
  private final List<List<Integer>> entrants;

  RouteTracker(Model model) {
    this.model = model;
    transits = new TransitTracker(model.feed().transferWithin(), model.stations().size());
    lastEntry = new double[model.sources().size()];
    Arrays.fill(lastEntry, Double.NaN);
    entrants = IntStream.range(0, model.stations().size()).mapToObj(this::entrantsAt).toList();
  }

  private List<Integer> entrantsAt(int station) {
    return IntStream.range(0, model.sources().size())
        .filter(source -> model.sources().get(source).to().reaches(station))
        .boxed()
        .toList();
  }

  double lastEntry(int source) {
    return lastEntry[source];
  }

  /** For an entity whose past is not known. */
  EntityHistory assumed(Observation o, int source) {
    return new EntityHistory(
        source, o.seconds(), Math.max(0, model.sources().get(source).plan().indexOf(o.station())));
  }

  /** The history of an arriving entity. What does not fit the model is counted as a correction. */
  EntityHistory follow(Observation o, Mirror mirror, MirrorListener listener) {
    EntityHistory before = transferred(o, listener);
    before = before == null ? branched(o, mirror, listener) : before;
    before = before == null ? retried(o, mirror, listener) : before;
    EntityHistory history =
        before == null
            ? entered(o, mirror, listener)
            : mirror
                .attributes()
                .read(
                    o.source() < 0 || o.source() == before.source()
                        ? before.at(o.station(), model.sources().get(before.source()).plan())
                        : before.as(o.source(), assumed(o, o.source()).step()),
                    o,
                    false,
                    listener);
    if (!spec(o.station()).to(history.source()).equals(Routing.EXIT)) {
      places.put(new Place(o.station(), o.entity()));
      places.limit(MAX_PLACES);
    }
    return mirror
        .attributes()
        .visit(history, o.station(), mirror.station(o.station()).countWaiting());
  }

  /** A redial or a return is no new arrival of its source. */
  private @Nullable EntityHistory retried(Observation o, Mirror mirror, MirrorListener listener) {
    StationMirror station = mirror.station(o.station());
    EntityHistory history = station.retrials(FollowUp.Kind.REDIAL).comeBack(o, listener);
    history =
        history == null ? station.retrials(FollowUp.Kind.RETURN).comeBack(o, listener) : history;
    return history == null ? null : history.withStep(history.step() - 1);
  }

  private @Nullable EntityHistory transferred(Observation o, MirrorListener listener) {
    TransitTracker.Transit departure =
        transits.arrive(
            o.entity(),
            o.station(),
            o.seconds(),
            from ->
                from.served()
                    ? spec(from.station()).to(from.history().source()).reaches(o.station())
                    : requireNonNull(spec(from.station()).rules().abandonTo())
                        .reaches(o.station()));
    if (departure == null) {
      return null;
    }
    EntityHistory history = departure.history();
    if (!departure.served()) {
      return history.withStep(history.step() - 1);
    }
    listener.durationObserved(
        Phase.TRANSPORT, departure.station(), history, departure.time(), o.seconds(), true);
    return history;
  }

  /** A step that begins before the last has ended counts as the next, so that no visit is lost. */
  private @Nullable EntityHistory branched(Observation o, Mirror mirror, MirrorListener listener) {
    Place place = placeOf(o);
    if (place == null || place.equals(new Place(o.station(), o.entity()))) {
      return null;
    }
    Stay stay = mirror.station(place.station).find(place.entity);
    if (stay == null
        || !spec(place.station)
            .to(o.source() < 0 ? stay.source() : o.source())
            .reaches(o.station())) {
      return null;
    }
    mirror
        .station(place.station)
        .update(stay, stay.history().withStep(InitialState.Present.LAST_STEP));
    mirror.count(Correction.PARALLEL_STEP);
    listener.routed(place.station, stay.history(), o.station(), o.seconds());
    return stay.history();
  }

  private EntityHistory entered(Observation o, Mirror mirror, MirrorListener listener) {
    List<Integer> possible = entrants.get(o.station());
    Order order = mirror.orders().fulfil(o, listener);
    int source =
        o.source() >= 0
            ? o.source()
            : order != null ? order.source() : possible.size() == 1 ? possible.get(0) : -1;
    EntityHistory history = assumed(o, Math.max(0, source));
    history =
        mirror
            .attributes()
            .read(order == null ? history : history.with(order.traits()), o, true, listener);
    if (possible.contains(source)) {
      lastEntry[source] = order == null ? o.seconds() : lastEntry[source];
      listener.entered(history, o.station(), o.seconds(), order != null);
    } else if (!followsUnseen(o.station(), mirror.sensors())) {
      mirror.count(
          source < 0 && !possible.isEmpty()
              ? Correction.UNKNOWN_CLASS
              : Correction.UNEXPECTED_ROUTE);
    }
    return history;
  }

  /** Whether entities can come here from a station that only sensors report on. */
  private boolean followsUnseen(int station, StationSensors sensors) {
    return !sensors.isEmpty()
        && IntStream.range(0, model.stations().size())
            .anyMatch(
                other ->
                    !sensors.isSeen(other)
                        && spec(other).to().values().anyMatch(routing -> routing.reaches(station)));
  }

  void finished(
      Observation o, EntityHistory history, StationMirror station, MirrorListener listener) {
    vacate(o);
    StationSpec spec = spec(o.station());
    Rules.Kit kit = spec.rules().kit();
    boolean part = station.endsAsPart(history.source());
    EntityHistory onward =
        kit != null && kit.byClass().containsKey(history.source())
            ? history.as(kit.byClass().keySet().iterator().next(), history.step())
            : history;
    Routing to = spec.to(onward.source());
    if (to.equals(Routing.EXIT) || history.endsHere()) {
      if (!part) {
        listener.exited(onward, o.seconds());
      }
      return;
    }
    if (part) {
      transits.alias(o.entity(), o.station());
      return;
    }
    int pieces = spec.rules().split() * (to.kind() == Routing.Kind.ALL ? to.targets().size() : 1);
    for (int piece = 0; piece < pieces; piece++) {
      transits.depart(o.entity(), o.station(), onward, o.seconds(), true);
    }
  }

  void abandoned(Observation o, EntityHistory history) {
    vacate(o);
    if (spec(o.station()).rules().abandonTo() != null) {
      transits.depart(o.entity(), o.station(), history, o.seconds(), false);
    }
  }

  private void vacate(Observation o) {
    if (new Place(o.station(), o.entity()).equals(placeOf(o))) {
      places.remove(EntityHistory.parentId(o.entity()));
    }
  }

  private @Nullable Place placeOf(Observation o) {
    return places.size() == 0 ? null : places.get(EntityHistory.parentId(o.entity()));
  }

  /** Those who may still be on their way, or blocked. */
  List<TransitTracker.Transit> inTransit(double now) {
    return transits.open().filter(transit -> now - transit.time() < timeLimit(transit)).toList();
  }

  /** An entity whose route allows an exit is taken to have left once no transfer took as long. */
  private double timeLimit(TransitTracker.Transit transit) {
    int source = transit.history().source();
    StationSpec spec = spec(transit.station());
    List<Integer> plan = model.sources().get(source).plan();
    double planned =
        spec.timing(Phase.TRANSPORT, source) instanceof Timing.Known known
            ? known.distribution().quantile(0.999)
            : 0;
    boolean mayLeave =
        plan.isEmpty()
            ? spec.to(source).reaches(Routes.EXIT)
            : transit.history().step() + 1 >= plan.size();
    return mayLeave
        ? Math.max(planned, transits.longestFrom(transit.station()))
        : model.feed().transferWithin();
  }

  private StationSpec spec(int station) {
    return model.stations().get(station);
  }

  void restore(Saved saved, Renumbering renumbering) {
    restore(saved);
    transits.renumber(renumbering);
    lastEntry = Renumbering.unbox(renumbering.bySource(i -> lastEntry[i], () -> Double.NaN));
    places.update(place -> place.renumbered(renumbering));
  }
}
