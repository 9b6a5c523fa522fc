package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows entities between stations. One that arrives nowhere in time has left the system. Routes
 * are reported in order of departure; otherwise exits would seem to come later than transfers.
 */
public final class TransitTracker extends Stateful<TransitTracker> {
  private static final int MAX_DEPARTURES = 100_000;

  /**
   * An entity that has left a station.
   *
   * @param served false if it abandoned, which says nothing of the station's routes
   */
  public record Transit(
      String entity, int station, EntityHistory history, double time, boolean served) {}

  /** A transit whose route has not been reported yet. */
  static final class Departure extends Stateful<Departure> {
    @Stored private Transit transit = new Transit("", 0, new EntityHistory(0, 0, 0), 0, false);

    /** The station that it has reached; the exit until it reaches one. */
    @Stored private int target = Routes.EXIT;

    /** The ids under which it can still arrive. A kit has those of all its parts. */
    @Stored("listed_under")
    private List<String> ids = new ArrayList<>(1);
  }

  private final double timeout;
  @Stored private Deque<Departure> departures = new ArrayDeque<>();
  @Stored private double[] longestFrom;
  @Stored private double longestTransfer;

  /** An index of the departures by their ids. */
  private Map<String, List<Departure>> byId = new HashMap<>();

  TransitTracker(double timeout, int stations) {
    this.timeout = timeout;
    longestFrom = new double[stations];
  }

  void depart(String entity, int station, EntityHistory history, double time, boolean served) {
    Departure departure = new Departure();
    departure.transit = new Transit(entity, station, history, time, served);
    departures.add(departure);
    addId(departure, entity);
  }

  /** Lets the kit that last left a station arrive under this part's id too. */
  void alias(String entity, int station) {
    for (Iterator<Departure> back = departures.descendingIterator(); back.hasNext(); ) {
      Departure kit = back.next();
      if (kit.transit.station == station) {
        addId(kit, entity);
        return;
      }
    }
  }

  /** Ends one of the entity's transits that can lead to this station, preferring its exact id. */
  @Nullable Transit arrive(String entity, int station, double time, Predicate<Transit> leadsHere) {
    List<Departure> open = byId.isEmpty() ? null : byId.get(EntityHistory.parentId(entity));
    Departure found =
        open == null
            ? null
            : open.stream()
                .filter(departure -> leadsHere.test(departure.transit))
                .min(Comparator.comparing(departure -> !departure.transit.entity.equals(entity)))
                .orElse(null);
    if (found == null) {
      return null;
    }
    removeIds(found);
    found.target = station;
    Transit transit = found.transit;
    longestFrom[transit.station] = Math.max(longestFrom[transit.station], time - transit.time);
    longestTransfer = Math.max(longestTransfer, time - transit.time);
    return transit;
  }

  /** Those that were served and have arrived nowhere yet. */
  Stream<Transit> open() {
    return departures.stream()
        .filter(departure -> departure.transit.served && departure.target == Routes.EXIT)
        .map(departure -> departure.transit);
  }

  /** The longest that anyone has taken from this station to the next. */
  double longestFrom(int station) {
    return longestFrom[station];
  }

  /** Reports the routes of those that have arrived or timed out. */
  void report(double now, MirrorListener listener) {
    reportBefore(now - timeout, listener);
  }

  /** Also reports as exits those that have been in transit for longer than any transfer took. */
  void conclude(double now, MirrorListener listener) {
    reportBefore(Math.nextUp(now - longestTransfer), listener);
  }

  private void reportBefore(double limit, MirrorListener listener) {
    while (!departures.isEmpty()) {
      Departure first = departures.getFirst();
      Transit transit = first.transit;
      if (first.target == Routes.EXIT
          && transit.time >= limit
          && departures.size() <= MAX_DEPARTURES) {
        return;
      }
      // Even a kit that has arrived may have gained ids since.
      removeIds(departures.removeFirst());
      if (transit.served) {
        listener.routed(transit.station, transit.history, first.target, transit.time);
        if (first.target == Routes.EXIT) {
          listener.exited(transit.history, transit.time);
        }
      }
    }
  }

  private void addId(Departure departure, String entity) {
    String id = EntityHistory.parentId(entity);
    departure.ids.add(id);
    index(id, departure);
  }

  private void removeIds(Departure departure) {
    for (String id : departure.ids) {
      byId.computeIfPresent(
          id, (key, open) -> open.remove(departure) && open.isEmpty() ? null : open);
    }
    departure.ids.clear();
  }

  private void index(String id, Departure departure) {
    byId.computeIfAbsent(id, key -> new ArrayList<>(1)).add(departure);
  }

  private TransitTracker reindex() {
    byId = new HashMap<>();
    departures.forEach(departure -> departure.ids.forEach(id -> index(id, departure)));
    return this;
  }

  @Override
  public TransitTracker copy() {
    return super.copy().reindex();
  }

  /** Must follow a restore. Transits along routes that the model has lost are dropped. */
  void renumber(Renumbering renumbering) {
    longestFrom = Renumbering.unbox(renumbering.byStation(i -> longestFrom[i], () -> 0.0));
    departures.removeIf(departure -> !renumber(departure, renumbering));
    reindex();
  }

  private static boolean renumber(Departure departure, Renumbering renumbering) {
    Transit old = departure.transit;
    int station = renumbering.station(old.station);
    EntityHistory history = old.history.renumbered(renumbering).orElse(null);
    boolean arrived = departure.target != Routes.EXIT;
    departure.target = arrived ? renumbering.station(departure.target) : Routes.EXIT;
    if (history == null || station < 0 || (arrived && departure.target < 0)) {
      return false;
    }
    departure.transit = new Transit(old.entity, station, history, old.time, old.served);
    StationSpec spec = renumbering.model().stations().get(station);
    return old.served
        ? !spec.to(history.source()).equals(Routing.EXIT)
        : spec.rules().abandonTo() != null;
  }
}
