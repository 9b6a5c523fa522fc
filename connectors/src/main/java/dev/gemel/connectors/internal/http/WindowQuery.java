package dev.gemel.connectors.internal.http;

import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What any request says of the time to come: where it ends, and who is known to arrive in it.
 *
 * @param until a time or a time of day, in place of the horizon
 * @param orders each as JSON, like the rows of the {@code trace}
 */
record WindowQuery(
    @Nullable String until, List<String> orders, List<String> trace, @Nullable Instant traceFrom) {
  static final List<String> KEYS = List.of("until", "orders", "trace", "trace_from");

  static WindowQuery parse(Body body, ZoneId zone) {
    if (body.text("until").isPresent() && body.text("horizon").isPresent()) {
      throw new BadInputException(
          "'until' and 'horizon' both say where the window ends; send one of them");
    } else if (body.text("trace_from").isPresent() && body.rows("trace").isEmpty()) {
      throw new BadInputException(
          "'trace_from' is a time in the 'trace', which is missing; send both or neither");
    }
    return new WindowQuery(
        body.text("until").orElse(null),
        body.rows("orders"),
        body.rows("trace"),
        body.time("trace_from", zone).orElse(null));
  }

  Request applyTo(Request request, Snapshot snapshot, ModelFile file) {
    return until == null
        ? request
        : new Request(
            file.secondsUntil(until, snapshot.at()),
            0,
            request.replications(),
            request.seed(),
            request.threads());
  }

  Snapshot applyTo(Snapshot snapshot, ModelFile file) {
    KnownDemand demand =
        KnownDemand.NONE.withOrders(
            file.model(), events("orders", orders, file.layout().forOrders(), file));
    if (!trace.isEmpty()) {
      List<Event> events =
          events("trace", trace, file.layout().forTrace(), file).stream()
              .sorted(Comparator.comparingLong(Event::time))
              .toList();
      demand =
          demand.withTrace(
              file.model(),
              events,
              traceFrom,
              counts -> {
                if (counts.rejected() > 0) {
                  throw new BadInputException(counts.reasons().get(0));
                }
              });
    }
    return snapshot.with(demand);
  }

  private static List<Event> events(
      String key, List<String> rows, LogLayout layout, ModelFile file) {
    RecordReader reader = new RecordReader(layout.rules(null), file.model().zone());
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      for (RecordReader.RowResult result :
          reader.read(
              new RawRecord(rows.get(i).getBytes(StandardCharsets.UTF_8)),
              new Event.Origin(key + ", item ", i + 1L),
              0)) {
        if (result.fault() != null) {
          throw new BadInputException(result.fault());
        }
        events.addAll(result.events());
      }
    }
    return events;
  }
}
