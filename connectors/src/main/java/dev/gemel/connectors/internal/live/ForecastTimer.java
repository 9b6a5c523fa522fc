package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * Starts a twin's scheduled forecasts: one whenever its event time enters a new step, as of that
 * step's start. In a backlog steps are skipped, and the last forecast is from the latest event.
 */
final class ForecastTimer {
  /** Each forecast that waits holds a copy of the twin, so a large model may have fewer. */
  private static final int MAX_STATIONS_WAITING = 16;

  private final TwinState state;
  private final ScheduledForecaster forecaster;
  private final long every;
  private final ArrayDeque<CompletableFuture<ScheduledForecaster.Result>> begun =
      new ArrayDeque<>(2);
  private long step;
  private boolean due;

  ForecastTimer(TwinState state, ScheduledForecaster forecaster) {
    this.state = state;
    this.forecaster = forecaster;
    every = Event.micros(state.plan().schedule().every());
    long forecasted = step(state.watch().lastForecastAt());
    step = stepAfter(forecasted);
    due = state.plan().schedule().isOn() && step != forecasted;
  }

  /** Whether a forecast is due or under way. */
  boolean isBusy() {
    return due || !begun.isEmpty();
  }

  /** Call after each event. */
  void follow() {
    long clock = state.twin().intake().clock();
    if (step != Long.MIN_VALUE && clock >= step * every && clock < (step + 1) * every) {
      return;
    }
    long now = stepAfter(step);
    if (now != step && !isLeapAhead(now)) {
      due = state.plan().schedule().isOn() && step != Long.MIN_VALUE;
      step = now;
      begin(false);
    }
  }

  /** Passes on the forecasts that are done, in their order, and begins one that is due. */
  void poll(Consumer<ScheduledForecaster.Result> done, Consumer<String> failed) {
    while (!begun.isEmpty() && begun.getFirst().isDone()) {
      ScheduledForecaster.Result result;
      try {
        result = begun.removeFirst().join();
      } catch (CompletionException e) {
        Throwable cause = requireNonNullElse(e.getCause(), e);
        failed.accept(
            "a scheduled forecast of "
                + state.name()
                + " failed: "
                + (cause instanceof BadInputException ? cause.getMessage() : cause));
        continue;
      }
      done.accept(result);
    }
    begin(begun.isEmpty());
  }

  private void begin(boolean evenIfLate) {
    Intake intake = state.twin().intake();
    if (!due
        || begun.size()
            >= Math.max(1, MAX_STATIONS_WAITING / state.twin().model().stations().size())) {
      return;
    }
    boolean inTime = step * every >= intake.released();
    if (inTime || evenIfLate) {
      Optional<CompletableFuture<ScheduledForecaster.Result>> forecast =
          forecaster.begin(
              state,
              inTime
                  ? step * every
                  : Math.max(
                      Math.min(
                          Math.max(step * every, intake.steadyClock()), (step + 1) * every - 1),
                      intake.released()));
      forecast.ifPresent(begun::add);
      due = forecast.isEmpty();
    }
  }

  /** An event dated in the future starts no forecast, unless the twin's watermark follows it. */
  private boolean isLeapAhead(long to) {
    long present = step(1000 * System.currentTimeMillis());
    return step != Long.MIN_VALUE
        && to > Math.max(step, present) + 1
        && step(state.twin().intake().released()) <= present + 1;
  }

  /** Only the raw clock may step back; otherwise a late event would repeat a forecast. */
  private long stepAfter(long reached) {
    Intake intake = state.twin().intake();
    return Math.min(step(intake.clock()), Math.max(reached, step(intake.steadyClock())));
  }

  private long step(long time) {
    return time == Long.MIN_VALUE ? time : Math.floorDiv(time, every);
  }
}
