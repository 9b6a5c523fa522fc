package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out where each arriving entity came from, and sends off those who leave a station. */
final class RouteTracker {
  private static final int MAX_PLACES = 250_000;

  private record Place(int station, String entity) {}

  private final Model model;
  private final StationMirror[] stations;
  private final StationSensors panel;
  private final TransitTracker journeys;
  private final double[] lastEntry;

  /** For each station, the sources whose entities can enter there. */
  private final List<List<Integer>> entrants;

  /** Where each entity last arrived, while it is there and may go on. */
  private final LinkedHashMap<String, Place> places;

  RouteTracker(Model model, StationMirror[] stations, StationSensors panel) {
    this.panel = panel;
    this.model = model;
    this.stations = stations;
    journeys = new TransitTracker(model.feed().transferWithin(), stations.length);
    lastEntry = new double[model.sources().size()];
    Arrays.fill(lastEntry, Double.NaN);
    entrants =
        IntStream.range(0, stations.length)
            .mapToObj(
                station ->
                    IntStream.range(0, lastEntry.length)
                        .filter(s -> model.sources().get(s).to().reaches(station))
                        .boxed()
                        .toList())
            .toList();
    places = new LinkedHashMap<>();
  }

  RouteTracker(RouteTracker other, StationMirror[] stations, StationSensors panel) {
    this.panel = panel;
    model = other.model;
    this.stations = stations;
    journeys = new TransitTracker(other.journeys);
    lastEntry = other.lastEntry.clone();
    entrants = other.entrants;
    places = new LinkedHashMap<>(other.places);
  }

  TransitTracker journeys() {
    return journeys;
  }

  double lastEntry(int source) {
    return lastEntry[source];
  }

  /** For an entity whose past is not known. */
  EntityHistory assumed(Observation o, int source) {
    return new EntityHistory(
        source, o.seconds(), Math.max(0, model.sources().get(source).plan().indexOf(o.station())));
  }

  /** The history of an arriving entity. {@code mend} hears of what does not fit the model. */
  EntityHistory follow(Observation o, MirrorListener evidence, Consumer<Correction> mend) {
    EntityHistory before = journeys.isEmpty() ? null : transferred(o, evidence);
    before = before == null ? branched(o, evidence, mend) : before;
    EntityHistory history =
        before == null
            ? entered(o, evidence, mend)
            : o.source() < 0 || o.source() == before.source()
                ? before.at(o.station(), model.sources().get(before.source()).plan())
                : new EntityHistory(o.source(), before.enteredAt(), assumed(o, o.source()).step());
    if (!spec(o.station()).to(history.source()).equals(Routing.EXIT)) {
      places.put(EntityHistory.parentId(o.entity()), new Place(o.station(), o.entity()));
      if (places.size() > MAX_PLACES) {
        places.remove(places.keySet().iterator().next());
      }
    }
    return history;
  }

  private @Nullable EntityHistory transferred(Observation o, MirrorListener evidence) {
    TransitTracker.Transit departure =
        journeys.arrive(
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
    if (departure.served()) {
      evidence.durationObserved(
          Phase.TRANSPORT,
          departure.station(),
          departure.history().source(),
          departure.time(),
          o.seconds(),
          true);
      return departure.history();
    }
    EntityHistory history = departure.history();
    return new EntityHistory(history.source(), history.enteredAt(), history.step() - 1);
  }

  /** A step that begins before the last has ended counts as the next, which keeps all visits. */
  private @Nullable EntityHistory branched(
      Observation o, MirrorListener evidence, Consumer<Correction> mend) {
    Place place = places.isEmpty() ? null : places.get(EntityHistory.parentId(o.entity()));
    if (place == null
        || place.equals(new Place(o.station(), o.entity()))
        || !spec(place.station).to(Math.max(0, o.source())).reaches(o.station())) {
      return null;
    }
    EntityHistory history = stations[place.station].supersede(place.entity);
    if (history != null) {
      mend.accept(Correction.PARALLEL_STEP);
      evidence.routed(place.station, history.source(), o.station(), o.seconds());
    }
    return history;
  }

  private EntityHistory entered(Observation o, MirrorListener evidence, Consumer<Correction> mend) {
    List<Integer> possible = entrants.get(o.station());
    int source = o.source() < 0 && possible.size() == 1 ? possible.get(0) : o.source();
    if (possible.contains(source)) {
      lastEntry[source] = o.seconds();
      evidence.entered(source, o.station(), o.seconds());
    } else if (!followsUnseen(o.station())) {
      mend.accept(
          source < 0 && !possible.isEmpty()
              ? Correction.UNKNOWN_CLASS
              : Correction.UNEXPECTED_ROUTE);
    }
    return assumed(o, Math.max(0, source));
  }

  /** Whether entities can come here from where only sensors report. */
  private boolean followsUnseen(int station) {
    return !panel.isEmpty()
        && IntStream.range(0, stations.length)
            .anyMatch(
                other ->
                    !panel.isSeen(other)
                        && spec(other).to().values().anyMatch(routing -> routing.reaches(station)));
  }

  void finished(Observation o, EntityHistory history) {
    vacate(o);
    StationSpec spec = spec(o.station());
    Rules.Kit kit = spec.rules().kit();
    boolean part = stations[o.station()].endsAsPart(history.source());
    EntityHistory onward =
        kit != null && kit.byClass().containsKey(history.source())
            ? new EntityHistory(
                kit.byClass().keySet().iterator().next(), history.enteredAt(), history.step())
            : history;
    Routing to = spec.to(onward.source());
    if (to.equals(Routing.EXIT) || history.endsHere()) {
      return;
    }
    if (part) {
      journeys.alias(o.entity(), o.station());
      return;
    }
    for (int piece =
            spec.rules().split() * (to.kind() == Routing.Kind.ALL ? to.targets().size() : 1);
        piece > 0;
        piece--) {
      journeys.depart(o.entity(), o.station(), onward, o.seconds(), true);
    }
  }

  void abandoned(Observation o, EntityHistory history) {
    vacate(o);
    if (spec(o.station()).rules().abandonTo() != null) {
      journeys.depart(o.entity(), o.station(), history, o.seconds(), false);
    }
  }

  private void vacate(Observation o) {
    if (!places.isEmpty()) {
      places.remove(EntityHistory.parentId(o.entity()), new Place(o.station(), o.entity()));
    }
  }

  /**
   * Those who may still be on their way or blocked. Who could have left has, if none took so long.
   */
  List<TransitTracker.Transit> inTransit(double now) {
    return journeys
        .open()
        .filter(
            departure -> {
              int source = departure.history().source();
              StationSpec spec = spec(departure.station());
              List<Integer> plan = model.sources().get(source).plan();
              double planned =
                  spec.timing(Phase.TRANSPORT, source) instanceof Timing.Known known
                      ? known.distribution().quantile(0.999)
                      : 0;
              boolean mayLeave =
                  plan.isEmpty()
                      ? spec.to(source).reaches(Routes.EXIT)
                      : departure.history().step() + 1 >= plan.size();
              return now - departure.time()
                  < (mayLeave
                      ? Math.max(planned, journeys.longestFrom(departure.station()))
                      : model.feed().transferWithin());
            })
        .toList();
  }

  private StationSpec spec(int station) {
    return model.stations().get(station);
  }

  Saved save() {
    return new Saved()
        .put("journeys", journeys.save())
        .put("last_entry", lastEntry)
        .putAll(
            "places",
            places.values(),
            place -> new Saved().put("station", place.station).put("entity", place.entity));
  }

  void restore(Saved saved, Renumbering today) {
    journeys.restore(saved.part("journeys"), today);
    double[] entries = saved.numbers("last_entry");
    IntStream.range(0, entries.length)
        .filter(i -> today.source(i) >= 0)
        .forEach(i -> lastEntry[today.source(i)] = entries[i]);
    for (Saved part : saved.parts("places")) {
      Place place = new Place(today.station(part.integer("station")), part.text("entity"));
      if (place.station >= 0) {
        places.put(EntityHistory.parentId(place.entity), place);
      }
    }
  }
}
