package dev.gemel.connectors.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.json.Asked;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Snapshot;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The Micrometer meters of some live twins. */
public final class Meters {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final List<LiveTwin> twins;

  /** One snapshot of each twin serves all the gauges of a scrape. */
  private final Map<String, Map<String, Snapshot.Occupancy>> states = new HashMap<>();

  public Meters(List<LiveTwin> twins) {
    this.twins = List.copyOf(twins);
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    twins.forEach(this::bind);
  }

  /** Times a forecast of this twin. */
  public Asked timed(LiveTwin live, Supplier<Asked> forecast) {
    return requireNonNull(timer(live).record(forecast));
  }

  /** All meters, in the text format of Prometheus. */
  public synchronized String scrape() {
    twins.forEach(live -> states.put(live.name(), live.present().state()));
    return registry.scrape();
  }

  private Timer timer(LiveTwin live) {
    return Timer.builder("gemel.forecast")
        .description("Forecasts served")
        .tag("twin", live.name())
        .register(registry);
  }

  private void bind(LiveTwin live) {
    timer(live);
    Map<String, ToLongFunction<EventCounts>> outcomes =
        Map.of(
            "accepted",
            EventCounts::accepted,
            "rejected",
            EventCounts::rejected,
            "duplicate",
            EventCounts::duplicate);
    outcomes.forEach(
        (outcome, count) ->
            FunctionCounter.builder(
                    "gemel.events", live.twin(), twin -> (double) count.applyAsLong(twin.counts()))
                .description("Events by what became of them")
                .tags("twin", live.name(), "outcome", outcome)
                .register(registry));
    Gauge.builder(
            "gemel.lag.records",
            () ->
                live.follower()
                    .topicEnds()
                    .map(ends -> (double) live.follower().lag(ends))
                    .orElse(Double.NaN))
        .description("Records in the topic that the twin has yet to read")
        .tag("twin", live.name())
        .register(registry);
    Gauge.builder(
            "gemel.event.time",
            () ->
                live.twin()
                    .time()
                    .map(time -> Event.seconds(Event.micros(time)))
                    .orElse(Double.NaN))
        .description("The time of the latest event")
        .baseUnit("seconds")
        .tag("twin", live.name())
        .register(registry);
    for (String station : live.file().model().stationNames()) {
      Supplier<Snapshot.Occupancy> held =
          () -> requireNonNull(requireNonNull(states.get(live.name())).get(station));
      Gauge.builder("gemel.waiting", () -> held.get().waiting())
          .description("Entities in the queue")
          .tags("twin", live.name(), "station", station)
          .register(registry);
      Gauge.builder("gemel.in.service", () -> held.get().inService())
          .description("Entities in service")
          .tags("twin", live.name(), "station", station)
          .register(registry);
    }
  }
}
