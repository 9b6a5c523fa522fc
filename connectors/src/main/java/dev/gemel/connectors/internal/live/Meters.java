package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.internal.watch.ForecastOutcome;
import dev.gemel.twin.internal.watch.PosteriorSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * The Micrometer meters of an instance. Twins come and go, so theirs are brought up to date at each
 * scrape.
 */
public final class Meters {
  /** A meter's name and labels. */
  record Id(String name, String description, boolean counts, Tags tags) {}

  /** A registered meter, the cell that it reads, and the last figure that it was given. */
  private record Cell(Meter meter, AtomicReference<Double> value, AtomicReference<Double> last) {
    /**
     * A twin's count falls when it takes an event back, which Prometheus would read as a restart.
     */
    void update(double figure, boolean counts) {
      double rise = Math.max(0, figure - requireNonNull(last.getAndSet(figure)));
      value.set(counts ? requireNonNull(value.get()) + rise : figure);
    }
  }

  /** Of forecasts and posteriors, on one instance. Its twins share them evenly. */
  static final int MAX_FORECAST_SERIES = 20_000;

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<Id, Cell> cells = new HashMap<>();

  Meters() {
    new JvmMemoryMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
  }

  /** Times a forecast of a kind: requested, scheduled or optimize. */
  public <T> T timed(ServingPlan plan, String kind, Supplier<T> forecast) {
    return requireNonNull(timer(plan, kind).record(forecast));
  }

  /** Counts a request that was turned away for lack of room. */
  public void refused() {
    registry.counter("gemel.requests.refused").increment();
  }

  /** All meters, in the text format of Prometheus. */
  public synchronized String scrape(Collection<LiveModel> models) {
    Map<Id, Double> values = new HashMap<>();
    long room =
        MAX_FORECAST_SERIES / Math.max(1, models.stream().flatMap(LiveModel::localTwins).count());
    for (LiveModel model : models) {
      timer(model.plan(), "requested");
      Tags tags = Tags.of("model", model.plan().name());
      values.put(
          new Id(
              "gemel.lag.records", "Records in Kafka that the twins have yet to get", false, tags),
          (double) model.lag());
      values.put(
          new Id("gemel.held.events", "Events that wait for the other partitions", false, tags),
          (double) model.held());
      values.put(
          new Id(
              "gemel.ready",
              "Whether the model's twins are running and have caught up",
              false,
              tags),
          model.whyNotReady().isEmpty() ? 1.0 : 0);
      values.put(
          new Id("gemel.dead.letters", "Dead letters since the instance started", true, tags),
          (double) model.deadLetters());
      model.read(Meters::values).forEach(values::putAll);
      model.read(state -> forecasts(state, room)).forEach(values::putAll);
    }
    cells
        .entrySet()
        .removeIf(
            cell ->
                !values.containsKey(cell.getKey())
                    && registry.remove(cell.getValue().meter) != null);
    values.forEach(
        (id, value) -> cells.computeIfAbsent(id, this::register).update(value, id.counts));
    return registry.scrape();
  }

  private static Map<Id, Double> values(TwinState state) {
    Map<Id, Double> values = new HashMap<>();
    Tags twin = Tags.of("twin", state.name());
    EventCounts counts = state.twin().intake().counts();
    Map.of(
            "accepted",
            counts.accepted(),
            "rejected",
            counts.rejected(),
            "duplicate",
            counts.duplicate(),
            "skipped",
            state.skipped())
        .forEach(
            (fate, count) ->
                values.put(
                    new Id(
                        "gemel.events",
                        "Events by what became of them",
                        true,
                        twin.and("outcome", fate)),
                    (double) count));
    state
        .twin()
        .intake()
        .latest()
        .ifPresent(
            time ->
                values.put(
                    new Id("gemel.event.time.seconds", "The time of the latest event", false, twin),
                    Event.seconds(time)));
    state
        .silence()
        .ifPresent(
            seconds ->
                values.put(
                    new Id(
                        "gemel.silence.seconds",
                        "How long ago an event was last accepted",
                        false,
                        twin),
                    seconds));
    values.put(
        new Id("gemel.alerts.firing", "Alerts that are firing", false, twin),
        (double) state.watch().alerts().firing().size());
    state
        .twin()
        .present()
        .state()
        .forEach(
            (station, held) -> {
              values.put(
                  new Id(
                      "gemel.waiting",
                      "Entities in the queue",
                      false,
                      twin.and("station", station)),
                  (double) held.waiting());
              values.put(
                  new Id(
                      "gemel.in.service",
                      "Entities in service",
                      false,
                      twin.and("station", station)),
                  (double) held.inService());
            });
    state
        .twin()
        .effectiveSizes()
        .forEach(
            (input, size) ->
                values.put(
                    new Id(
                        "gemel.effective.sample.size",
                        "The effective number of particles",
                        false,
                        twin.and("input", input)),
                    size));
    state
        .watch()
        .outcomes()
        .forEach(
            (metric, outcomes) ->
                values.put(
                    new Id(
                        "gemel.forecast.coverage",
                        "The share of recent 90% intervals that held the outcome",
                        false,
                        twin.and("metric", metric)),
                    ForecastOutcome.coverage(outcomes)));
    return values;
  }

  /** Chances come first, then forecasts, then posteriors. */
  static Map<Id, Double> forecasts(TwinState state, long room) {
    Tags twin = Tags.of("twin", state.name());
    List<Map<Id, Double>> groups = new ArrayList<>();
    state
        .watch()
        .chances()
        .forEach(
            (rule, chance) ->
                groups.add(
                    Map.of(
                        new Id(
                            "gemel.forecast.chance",
                            "The latest chance of an alert rule's condition",
                            false,
                            twin.and("rule", rule)),
                        chance)));
    state
        .watch()
        .outlook()
        .ifPresent(
            outlook ->
                outlook
                    .metrics()
                    .forEach(
                        (metric, summary) ->
                            groups.add(
                                percentiles(
                                    "gemel.forecast.value",
                                    "The latest scheduled forecast",
                                    twin.and("metric", metric),
                                    summary))));
    state
        .watch()
        .posteriors()
        .forEach(
            (input, past) ->
                past.stream()
                    .skip(Math.max(0, past.size() - 1))
                    .forEach(
                        latest ->
                            groups.add(
                                percentiles(
                                    "gemel.posterior",
                                    "The posterior of an input at that forecast",
                                    twin.and("input", input),
                                    latest))));
    Map<Id, Double> values = new HashMap<>();
    double omitted = 0;
    for (Map<Id, Double> group : groups) {
      if (omitted == 0 && values.size() + group.size() <= room) {
        values.putAll(group);
      } else {
        omitted += group.size();
      }
    }
    if (!groups.isEmpty()) {
      values.put(
          new Id(
              "gemel.series.omitted",
              "Series of forecasts and posteriors beyond the bound",
              false,
              twin),
          omitted);
      values.put(
          new Id(
              "gemel.forecast.time.seconds",
              "The event time of the latest scheduled forecast",
              false,
              twin),
          Event.seconds(state.watch().lastForecastAt()));
    }
    return values;
  }

  private static Map<Id, Double> percentiles(
      String name, String description, Tags tags, PosteriorSummary summary) {
    Function<String, Id> id =
        percentile -> new Id(name, description, false, tags.and("percentile", percentile));
    return Map.of(
        id.apply("5"), summary.q05(), id.apply("50"), summary.q50(), id.apply("95"), summary.q95());
  }

  private Cell register(Id id) {
    AtomicReference<Double> value = new AtomicReference<>(0.0);
    return new Cell(
        id.counts
            ? FunctionCounter.builder(id.name, value, AtomicReference::get)
                .description(id.description)
                .tags(id.tags)
                .register(registry)
            : Gauge.builder(id.name, value, AtomicReference::get)
                .description(id.description)
                .tags(id.tags)
                .register(registry),
        value,
        new AtomicReference<>(0.0));
  }

  private Timer timer(ServingPlan plan, String kind) {
    return Timer.builder("gemel.forecast")
        .description("How long forecasts took")
        .tags("model", plan.name(), "kind", kind)
        .serviceLevelObjectives(
            LongStream.of(10, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
                .mapToObj(Duration::ofMillis)
                .toArray(Duration[]::new))
        .register(registry);
  }
}
