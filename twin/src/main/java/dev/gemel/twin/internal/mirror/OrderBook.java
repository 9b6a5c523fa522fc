package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The orders and appointments whose entities have not come yet. */
public final class OrderBook extends Stateful<OrderBook> {
  private static final int MAX_OPEN = 100_000;
  private static final int RECENT_LEADS = 100;

  /** How long an order that is no appointment may be overdue, unless the model says. */
  private static final double MAX_OVERDUE = 7 * 86_400;

  private static final double SECONDS_BETWEEN_SCANS = 600;

  private final Model model;
  @Stored private KeyedRecords<Order> open = new KeyedRecords<>(Order.class, Order::entity);
  @Stored private double nextScan = Double.NEGATIVE_INFINITY;

  /** How long ahead the latest orders that were kept had been placed, the latest first. */
  @Stored private double[] leads = {};

  OrderBook(Model model) {
    this.model = model;
  }

  /** In the order in which they were placed. */
  public Collection<Order> open() {
    return open.all();
  }

  /** The share of recent orders that were placed less than so many seconds ahead. */
  public double shareWithLeadBelow(double seconds) {
    return Arrays.stream(leads).map(lead -> lead < seconds ? 1 : 0).average().orElse(0);
  }

  /** A further order for an entity replaces its last. Returns false if the book is full. */
  boolean place(Order order) {
    if (open.size() >= MAX_OPEN && open.get(order.entity()) == null) {
      return false;
    }
    open.put(order);
    return true;
  }

  /** Returns false if there was no such order. */
  boolean cancel(String entity) {
    return open.remove(entity) != null;
  }

  /** Closes the order of an entity that has come; null if it had none. */
  @Nullable Order fulfil(Observation o, MirrorListener listener) {
    Order order = open.remove(o.entity());
    if (order != null) {
      leads =
          DoubleStream.concat(
                  DoubleStream.of(order.arrives() - order.placed()), Arrays.stream(leads))
              .limit(RECENT_LEADS)
              .toArray();
      listener.followedUp(
          FollowUp.Kind.APPOINTMENT,
          order.source(),
          order.placed(),
          o.seconds() - order.arrives(),
          o.seconds());
    }
    return order;
  }

  /** Drops those that are no longer expected, and returns how many were not appointments. */
  int expire(double now, MirrorListener listener) {
    if (open.size() == 0 || now < nextScan) {
      return 0;
    }
    nextScan = now + SECONDS_BETWEEN_SCANS;
    int lost = 0;
    for (Order order : List.copyOf(open.all())) {
      FollowUp appointments = model.sources().get(order.source()).appointments();
      double limit =
          appointments != null
              ? appointments.within()
              : requireNonNullElse(model.feed().expireAfter(), MAX_OVERDUE);
      if (now - order.arrives() > limit) {
        open.remove(order.entity());
        lost += appointments == null ? 1 : 0;
        listener.followedUp(
            FollowUp.Kind.APPOINTMENT,
            order.source(),
            order.placed(),
            Double.POSITIVE_INFINITY,
            now);
      }
    }
    return lost;
  }

  void restore(Saved saved, Renumbering renumbering) {
    restore(saved);
    open.update(order -> order.renumbered(renumbering));
  }
}
