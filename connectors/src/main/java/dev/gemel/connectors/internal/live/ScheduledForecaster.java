package dev.gemel.connectors.internal.live;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.watch.ForecastSchedule;
import dev.gemel.twin.internal.watch.ScheduledForecast;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * Makes scheduled forecasts on threads of its own, so that they never hold up the events.
 * Thread-safe.
 */
final class ScheduledForecaster implements AutoCloseable {
  private static final int MAX_WAITING = 64;
  private static final int MIN_SUMMARY_BYTES = 60;

  /** What a twin keeps of a forecast, and what it publishes. */
  record Result(ScheduledForecast forecast, String twin, ObjectNode json) {
    /** {@code behind} says why the twin may lack events, if it may. */
    List<Publication> publications(Optional<String> behind) {
      behind.ifPresent(json.withArrayProperty("warnings")::add);
      return List.of(
          Publication.of(OutputTopic.FORECASTS, twin, json),
          Publication.of(OutputTopic.POSTERIORS, twin, json.deepCopy().retain("at", "inputs")));
    }
  }

  private final Semaphore room = new Semaphore(MAX_WAITING);
  private final ExecutorService workers =
      Executors.newFixedThreadPool(
          Math.max(1, Request.allCores() / 4),
          work -> {
            Thread thread = new Thread(work, "reviewer");
            thread.setDaemon(true);
            return thread;
          });
  private final long seed;
  private final Meters meters;

  ScheduledForecaster(long seed, Meters meters) {
    this.seed = seed;
    this.meters = meters;
  }

  /** Forecasts a twin as it is at this time. Empty if too many are waiting. */
  Optional<CompletableFuture<Result>> begin(TwinState state, long at) {
    if (!room.tryAcquire()) {
      return Optional.empty();
    }
    Supplier<Snapshot> frozen = state.twin().freeze(at);
    ServingPlan plan = state.plan();
    String twin = state.name();
    Supplier<ModelError> error = state.watch().error(plan.schedule().horizon());
    return Optional.of(
        CompletableFuture.supplyAsync(
                () ->
                    meters.timed(
                        plan,
                        "scheduled",
                        () -> forecast(frozen.get(), error.get(), plan.schedule(), twin)),
                workers)
            .whenComplete((result, failure) -> room.release()));
  }

  @Override
  public void close() {
    workers.shutdownNow();
  }

  private Result forecast(
      Snapshot snapshot, ModelError error, ForecastSchedule schedule, String twin) {
    Forecast raw = schedule.forecast(snapshot, schedule.horizon(), seed);
    Forecast forecast = error.correct(raw, raw);
    ObjectNode json = fitting(forecast);
    ScheduledForecast summary = ScheduledForecast.of(forecast, schedule);
    summary
        .chances()
        .forEach((rule, chance) -> json.withObjectProperty("chances").put(rule, chance));
    return new Result(summary, twin, json);
  }

  /** The full form if it fits into a record, with room for chances and warnings. */
  private static ObjectNode fitting(Forecast forecast) {
    long shares =
        Detail.shares(forecast.from().model()) / (forecast.from().model().sources().size() + 1);
    return Optional.of(forecast)
        .filter(it -> (it.metrics().size() + shares) * MIN_SUMMARY_BYTES < Publication.MAX_BYTES)
        .map(it -> ResultJson.forecast(it, false))
        .filter(
            json ->
                json.toString().getBytes(StandardCharsets.UTF_8).length
                    < 0.99 * Publication.MAX_BYTES)
        .orElseGet(() -> ResultJson.forecast(forecast, false, Detail.COMPACT));
  }
}
