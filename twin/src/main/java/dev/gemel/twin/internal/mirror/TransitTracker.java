package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows entities between stations. One that turns up nowhere in time has left. Routes are
 * reported in the order in which entities set out, or exits would seem to come later than
 * transfers.
 */
public final class TransitTracker {
  private static final int MOST = 100_000;

  /**
   * An entity that has left a station.
   *
   * @param served false if it abandoned, which says nothing of the station's routes
   */
  public record Transit(
      long number,
      String entity,
      int station,
      EntityHistory history,
      double time,
      boolean served) {}

  private final double patience;
  private final ArrayDeque<Transit> departures;

  /** By the id of the whole entity. A kit stands under the ids of all its parts. */
  private final Map<String, List<Transit>> underWay;

  private final Map<Long, List<String>> otherIds;
  private final Map<Long, Integer> targets;
  private final double[] longestFrom;
  private long count;
  private double longestTransfer;

  TransitTracker(double patience, int stations) {
    this.patience = patience;
    departures = new ArrayDeque<>();
    underWay = new HashMap<>();
    otherIds = new HashMap<>();
    targets = new HashMap<>();
    longestFrom = new double[stations];
  }

  TransitTracker(TransitTracker other) {
    patience = other.patience;
    departures = new ArrayDeque<>(other.departures);
    underWay = new HashMap<>(other.underWay);
    otherIds = new HashMap<>(other.otherIds);
    targets = new HashMap<>(other.targets);
    longestFrom = other.longestFrom.clone();
    count = other.count;
    longestTransfer = other.longestTransfer;
  }

  void depart(String entity, int station, EntityHistory history, double time, boolean served) {
    Transit departure = new Transit(count++, entity, station, history, time, served);
    departures.add(departure);
    underWay.merge(EntityHistory.parentId(entity), List.of(departure), TransitTracker::joined);
  }

  /** Lets the kit that last left a station go on under this part's id too. */
  void alias(String entity, int station) {
    for (Iterator<Transit> back = departures.descendingIterator(); back.hasNext(); ) {
      Transit kit = back.next();
      if (kit.station == station) {
        underWay.merge(EntityHistory.parentId(entity), List.of(kit), TransitTracker::joined);
        otherIds.merge(kit.number, List.of(entity), TransitTracker::joined);
        return;
      }
    }
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** Ends the entity's journey at a station, if it is on one that can holdsServer there. */
  @Nullable Transit arrive(String entity, int station, double time, Predicate<Transit> leadsHere) {
    List<Transit> open = underWay.get(EntityHistory.parentId(entity));
    Transit found =
        open == null
            ? null
            : open.stream()
                .filter(leadsHere)
                .min(Comparator.comparing(departure -> !departure.entity.equals(entity)))
                .orElse(null);
    if (found != null) {
      forget(found);
      targets.put(found.number, station);
      longestFrom[found.station] = Math.max(longestFrom[found.station], time - found.time);
      longestTransfer = Math.max(longestTransfer, time - found.time);
    }
    return found;
  }

  private void forget(Transit departure) {
    for (String entity :
        joined(
            List.of(departure.entity),
            requireNonNullElse(otherIds.remove(departure.number), List.of()))) {
      underWay.computeIfPresent(
          EntityHistory.parentId(entity),
          (id, open) -> {
            List<Transit> rest =
                open.stream().filter(other -> other.number != departure.number).toList();
            return rest.isEmpty() ? null : rest;
          });
    }
  }

  boolean isEmpty() {
    return underWay.isEmpty();
  }

  /** Those that have turned up nowhere yet. */
  Stream<Transit> open() {
    return departures.stream()
        .filter(departure -> departure.served && !targets.containsKey(departure.number));
  }

  /** The longest that anyone has taken from this station to the next. */
  double longestFrom(int station) {
    return longestFrom[station];
  }

  /** Reports the journeys that are over. */
  void report(double now, MirrorListener evidence) {
    reportBefore(now - patience, evidence);
  }

  /** Also reports as left those who have been under way for longer than any transfer took. */
  void conclude(double now, MirrorListener evidence) {
    reportBefore(Math.nextUp(now - longestTransfer), evidence);
  }

  private void reportBefore(double limit, MirrorListener evidence) {
    while (!departures.isEmpty()) {
      Transit first = departures.getFirst();
      Integer target = targets.remove(first.number);
      if (target == null && first.time >= limit && departures.size() <= MOST) {
        return;
      }
      departures.removeFirst();
      // A kit that has arrived may have gained ids since.
      if (target == null || otherIds.containsKey(first.number)) {
        forget(first);
      }
      if (first.served) {
        evidence.routed(
            first.station,
            first.history.source(),
            target == null ? Routes.EXIT : target,
            first.time);
      }
    }
  }

  Saved save() {
    Map<Long, List<String>> listed = new HashMap<>();
    underWay.forEach(
        (id, open) ->
            open.forEach(
                departure -> listed.merge(departure.number, List.of(id), TransitTracker::joined)));
    return new Saved()
        .put("count", count)
        .put("longest_transfer", longestTransfer)
        .put("longest_from", longestFrom)
        .putAll(
            "departures",
            departures,
            each ->
                each.history.saveIn(
                    new Saved()
                        .put("number", each.number)
                        .put("entity", each.entity)
                        .put("station", each.station)
                        .put("time", each.time)
                        .put("served", each.served)
                        .put("target", (long) targets.getOrDefault(each.number, -1))
                        .putTexts("listed_under", listed.getOrDefault(each.number, List.of()))
                        .putTexts("other_ids", otherIds.getOrDefault(each.number, List.of()))));
  }

  void restore(Saved saved, Renumbering places) {
    count = saved.whole("count");
    longestTransfer = saved.number("longest_transfer");
    double[] longest = saved.numbers("longest_from");
    IntStream.range(0, longest.length)
        .filter(i -> places.station(i) >= 0)
        .forEach(i -> longestFrom[places.station(i)] = longest[i]);
    saved
        .parts("departures")
        .forEach(
            each ->
                EntityHistory.restore(each, places)
                    .ifPresent(history -> restore(each, history, places)));
  }

  /** A journey along a route that the model no longer has is dropped. */
  private void restore(Saved saved, EntityHistory history, Renumbering places) {
    int station = places.station(saved.integer("station"));
    boolean arrived = saved.integer("target") >= 0;
    int target = arrived ? places.station(saved.integer("target")) : 0;
    if (station < 0 || target < 0) {
      return;
    }
    StationSpec spec = places.model().stations().get(station);
    boolean served = saved.flag("served");
    if (served
        ? spec.to(history.source()).equals(Routing.EXIT)
        : spec.rules().abandonTo() == null) {
      return;
    }
    Transit departure =
        new Transit(
            saved.whole("number"),
            saved.text("entity"),
            station,
            history,
            saved.number("time"),
            served);
    departures.add(departure);
    if (arrived) {
      targets.put(departure.number, target);
    }
    saved
        .texts("listed_under")
        .forEach(id -> underWay.merge(id, List.of(departure), TransitTracker::joined));
    saved
        .texts("other_ids")
        .forEach(id -> otherIds.merge(departure.number, List.of(id), TransitTracker::joined));
  }
}
