package dev.gemel.twin.internal.demand;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.intake.Resolver;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.Order;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The arrivals that a request brings, apart from the twin's own order book.
 *
 * @param orders on top of the sources' arrivals; each replaces any in the book with its id
 * @param trace in order of time, in place of the sources' arrivals and the book
 * @param traceFrom the time of the trace at which a run begins; NaN if there is no trace
 * @param labels the values of their categories
 */
public record KnownDemand(
    List<Order> orders, List<Order> trace, double traceFrom, List<String> labels) {
  public static final KnownDemand NONE =
      new KnownDemand(List.of(), List.of(), Double.NaN, List.of());
  public static final int MAX_ORDERS = 20_000;
  private static final int MAX_TRACE = 2_000_000;
  private static final int MAX_LABELS = 10_000;

  public boolean hasTrace() {
    return !Double.isNaN(traceFrom);
  }

  /** With these order events. The first that does not fit the model refuses them all. */
  public KnownDemand withOrders(Model model, Iterable<Event> events) {
    Resolver resolver = new Resolver(model);
    Map<String, Order> byId = new LinkedHashMap<>();
    for (Event event : events) {
      try {
        if (byId.put(event.entity(), Order.of(resolver.resolve(event), model)) != null) {
          throw new BadInputException(
              "the order " + quote(event.entity()) + " is there twice; give each its own 'entity'");
        } else if (byId.size() > MAX_ORDERS) {
          throw new BadInputException(
              "there are over "
                  + MAX_ORDERS
                  + " orders, which is the limit; leave out the later ones, or give them as a"
                  + " trace");
        }
      } catch (BadInputException e) {
        throw new BadInputException(event.origin().says(requireNonNull(e.getMessage())));
      }
    }
    return new KnownDemand(List.copyOf(byId.values()), trace, traceFrom, labels(model, events));
  }

  /**
   * With the entries into the system that a log shows in a period.
   *
   * @param from null for the first of them
   * @param counts receives what became of the log's events
   */
  public KnownDemand withTrace(
      Model model, Iterable<Event> log, @Nullable Instant from, Consumer<EventCounts> counts) {
    double first = from == null ? Double.NEGATIVE_INFINITY : Event.seconds(Event.micros(from));
    List<Order> entries = new ArrayList<>();
    MirrorListener listener =
        new MirrorListener() {
          @Override
          public void entered(EntityHistory entity, int station, double time, boolean ordered) {
            if (time >= first) {
              entries.add(new Order("", entity.source(), time, time, entity.known()));
            }
            if (entries.size() > MAX_TRACE) {
              throw new BadInputException(
                  "the trace has over "
                      + MAX_TRACE
                      + " arrivals, which is the limit; cut it to the period that is needed");
            }
          }
        };
    Mirror mirror = new Mirror(model);
    // A trace of bare arrivals need not say where they enter.
    Iterable<Event> placed =
        () ->
            StreamSupport.stream(log.spliterator(), false)
                .map(
                    event ->
                        event.station().isEmpty() && event.type() == EventType.ARRIVE
                            ? event.with(
                                model
                                    .stationNames()
                                    .get(
                                        model
                                            .sources()
                                            .get(
                                                Math.max(
                                                    0, model.sourceNames().indexOf(event.source())))
                                            .to()
                                            .reached()
                                            .get(0)),
                                event.source())
                            : event)
                .iterator();
    counts.accept(Intake.inOrder(model, placed, instant -> mirror.apply(instant, listener)));
    if (entries.isEmpty()) {
      throw new BadInputException(
          "the trace has no arrival"
              + (from == null ? "" : " from " + from + " on")
              + " that a source of the model accounts for; check its times, classes and stations");
    }
    return new KnownDemand(
        orders, entries, from == null ? entries.get(0).arrives() : first, labels(model, log));
  }

  /** For each attribute that some of them lack, how many do. */
  public List<String> warnings(Model model) {
    List<String> warnings = new ArrayList<>();
    for (int i = 0; i < model.attributes().size(); i++) {
      int index = i;
      long unknown =
          Stream.concat(orders.stream(), trace.stream())
              .filter(
                  order ->
                      Double.isNaN(order.traits().attributes()[index])
                          && !model
                              .sources()
                              .get(order.source())
                              .attributes()
                              .distributions()
                              .containsKey(index))
              .count();
      if (unknown > 0) {
        warnings.add(
            "known arrivals whose "
                + quote(model.attributes().get(i).name())
                + " is missing or not valid: "
                + unknown
                + "; it was treated as unknown");
      }
    }
    return warnings;
  }

  private List<String> labels(Model model, Iterable<Event> events) {
    return Stream.concat(
            labels.stream(),
            StreamSupport.stream(events.spliterator(), false)
                .flatMap(
                    event ->
                        model.attributes().stream()
                            .filter(Attribute::category)
                            .flatMap(
                                category ->
                                    Stream.ofNullable(event.attributes().get(category.name())))))
        .distinct()
        .limit(MAX_LABELS)
        .toList();
  }
}
