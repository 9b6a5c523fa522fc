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
 * When one twin is reviewed: each time its clock enters a new step, as of that step's start. A twin
 * that outruns its reviews, as in a backlog, leaves steps out, and is reviewed as of its latest
 * event in the end.
 */
final class ForecastTimer {
  /** Each review that waits holds a copy of the twin, so a large model may have fewer. */
  private static final int MAX_STATIONS_WAITING = 16;

  private final TwinState state;
  private final ScheduledForecaster reviewer;
  private final long every;
  private final ArrayDeque<CompletableFuture<ScheduledForecaster.Result>> begun =
      new ArrayDeque<>(2);
  private long step;
  private boolean due;

  ForecastTimer(TwinState state, ScheduledForecaster reviewer) {
    this.state = state;
    this.reviewer = reviewer;
    every = Event.micros(state.plan().rota().every());
    long reviewed = step(state.watch().lastForecastAt());
    step = stepAfter(reviewed);
    due = state.plan().rota().isOn() && step != reviewed;
  }

  /** Whether a review is due or under way. */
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
      due = state.plan().rota().isOn() && step != Long.MIN_VALUE;
      step = now;
      begin(false);
    }
  }

  /** Passes on the reviews that are done, in their order, and begins one that is due. */
  void attend(Consumer<ScheduledForecaster.Result> done, Consumer<String> failed) {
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
      Optional<CompletableFuture<ScheduledForecaster.Result>> review =
          reviewer.begin(
              state,
              inTime
                  ? step * every
                  : Math.max(
                      Math.min(
                          Math.max(step * every, intake.steadyClock()), (step + 1) * every - 1),
                      intake.released()));
      review.ifPresent(begun::add);
      due = review.isEmpty();
    }
  }

  /**
   * A sender whose clock is ahead of ours must bring on no forecast, unless the twin follows it
   * there.
   */
  private boolean isLeapAhead(long to) {
    long present = step(1000 * System.currentTimeMillis());
    return step != Long.MIN_VALUE
        && to > Math.max(step, present) + 1
        && step(state.twin().intake().released()) <= present + 1;
  }

  /** Only the plain clock may lead back, or a late event would bring on a second review. */
  private long stepAfter(long reached) {
    Intake intake = state.twin().intake();
    return Math.min(step(intake.clock()), Math.max(reached, step(intake.steadyClock())));
  }

  private long step(long time) {
    return time == Long.MIN_VALUE ? time : Math.floorDiv(time, every);
  }
}
