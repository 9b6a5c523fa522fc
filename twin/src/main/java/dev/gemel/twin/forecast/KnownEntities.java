package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.InitialState;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Order;
import dev.gemel.twin.internal.mirror.OrderBook;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The entities of a forecast that have names: those in the system, and those that are announced.
 */
final class KnownEntities {
  /** How many of the twin's own orders an answer lists. */
  private static final int MAX_LISTED = 1000;

  /** The share of orders that may be missing from a forecast without a warning. */
  private static final double NEGLIGIBLE = 0.1;

  /** An order that an answer lists. {@code due} is in seconds after the snapshot, or NaN. */
  record Listed(String entity, long id, double due) {}

  /** The id in a run of each. */
  final Map<String, Long> ids = new HashMap<>();

  private final Map<String, Listed> listed = new LinkedHashMap<>();
  private final Map<String, Order> asked = new LinkedHashMap<>();
  private final double now;

  KnownEntities(KnownDemand demand, double now) {
    this.now = now;
    demand.orders().forEach(order -> asked.put(order.entity(), order));
  }

  List<Listed> listed() {
    return List.copyOf(listed.values());
  }

  /** The id of an entity that is in the system. Its pieces share one. */
  long present(String entity, EntityHistory history) {
    String whole = EntityHistory.parentId(entity);
    long id = ids.computeIfAbsent(whole, key -> ids.size() + 1L);
    if (!Double.isNaN(history.known().due()) && listed.size() < MAX_LISTED) {
      listed.put(whole, new Listed(whole, id, history.known().due() - now));
    }
    return id;
  }

  /**
   * Adds the arrivals of so many seconds, once all who are present have their ids.
   *
   * @param listedUntil the twin's own orders are listed if they arrive within so many seconds
   */
  void book(
      InitialState initial,
      KnownDemand demand,
      OrderBook book,
      double length,
      double listedUntil,
      List<String> warnings) {
    for (Order order : demand.hasTrace() ? List.<Order>of() : book.open()) {
      if (!asked.containsKey(order.entity()) && order.arrives() - now <= length) {
        add(initial, order, order.arrives() - now <= listedUntil && listed.size() < MAX_LISTED);
      }
    }
    long overdue =
        asked.values().stream()
            .filter(order -> order.arrives() < now && !ids.containsKey(order.entity()))
            .count();
    asked.values().forEach(order -> add(initial, order, true));
    if (overdue > 0) {
      warnings.add(
          "orders that should have arrived already and are not in the system: "
              + overdue
              + "; they are expected at once, so take out any that are done");
    }
    for (Order entry : demand.trace()) {
      if (entry.arrives() - demand.traceFrom() <= length) {
        initial.add(
            new InitialState.Booking(
                entry.arrives() - demand.traceFrom(),
                entry.source(),
                0,
                entry.traits().attributeList(),
                false));
      }
    }
    double traced =
        !demand.trace().isEmpty()
            ? demand.trace().get(demand.trace().size() - 1).arrives() - demand.traceFrom()
            : length;
    if (traced < (1 - NEGLIGIBLE) * length) {
      warnings.add(
          "the trace's last arrival is after "
              + Math.round(100 * traced / length)
              + "% of the time that is simulated; nobody comes in the rest");
    }
    if (!demand.hasTrace() && book.shareWithLeadBelow(length) > NEGLIGIBLE) {
      warnings.add(
          Math.round(100 * book.shareWithLeadBelow(length))
              + "% of recent orders were placed less than the horizon ahead; those still to be"
              + " placed are not in this forecast");
    }
  }

  private void add(InitialState initial, Order order, boolean list) {
    if (!ids.containsKey(order.entity())) {
      ids.put(order.entity(), ids.size() + 1L);
      initial.add(
          new InitialState.Booking(
              order.arrives() - now,
              order.source(),
              ids.size(),
              order.traits().attributeList(),
              true));
    }
    if (list) {
      listed.put(
          order.entity(),
          new Listed(
              order.entity(), requireNonNull(ids.get(order.entity())), order.traits().due() - now));
    }
  }
}
