package dev.gemel.twin.backtest;

import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A rolling-origin evaluation: forecasts at regular times, each from the events up to it. */
public final class Backtest {
  private static final int MAX_FORECASTS = 100_000;
  private static final long MAX_IDLE = Event.micros(7 * 86_400.0);

  private final Model model;
  private final Iterable<Event> log;
  private final Request request;
  private final List<StationMetric> measures;
  private final long window;
  private final long[] times;
  private final long[] starts;

  /**
   * @param log events in order of time
   * @param from the first forecast's time; null for the middle of the log
   * @param to no forecast is made after this time; null for the end of the log
   * @param every the seconds between forecasts
   */
  public Backtest(
      Model model,
      Iterable<Event> log,
      @Nullable Instant from,
      @Nullable Instant to,
      double every,
      Request request) {
    this.model = model;
    this.log = log;
    this.request = request;
    measures = StationMetric.all(model);
    window = Event.micros(request.horizon());
    LongStream.Builder accepted = LongStream.builder();
    EventCounts counts =
        Intake.inOrder(model, log, instant -> instant.forEach(o -> accepted.add(o.event().time())));
    times = accepted.build().toArray();
    if (times.length == 0) {
      throw new BadInputException(
          counts.reasons().stream().findFirst().orElse("the log has no events; name one that has"));
    }
    starts = starts(from, to, Event.micros(every));
  }

  /** How many forecasts will be made. */
  public int size() {
    return starts.length;
  }

  /** Passes on each forecast as it is made. Each equals that of a live twin at its time. */
  public Report run(Consumer<Forecast> listener) {
    SimilarWindows similar = new SimilarWindows(model, times, window);
    NavigableSet<Long> moments = new TreeSet<>();
    Arrays.stream(starts)
        .forEach(start -> new BaselineForecasts(start, window, similar).addMoments(moments));
    Scorecard card = new Scorecard(measures, new Actuals(model, log, window, moments));
    // Its forecasts have what any answer has, though only the model's own metrics are scored.
    Twin twin =
        new Twin(
            model.measuring(
                Stream.concat(model.metrics().stream(), EntityMetric.usual(model).stream())
                    .distinct()
                    .toList()));
    Snapshot fitted = null;
    Iterator<Event> events = log.iterator();
    Event next = events.next();
    for (long start : starts) {
      for (; next != null && next.time() <= start; next = events.hasNext() ? events.next() : null) {
        twin.offer(next);
      }
      Snapshot snapshot = twin.snapshot(Event.instant(start));
      fitted = fitted == null ? snapshot : fitted;
      Forecast forecast = snapshot.forecast(request);
      listener.accept(forecast);
      BaselineForecasts baselines = new BaselineForecasts(start, window, similar);
      if (start + window <= times[times.length - 1] && card.canScore(baselines)) {
        card.add(start, forecast, snapshot.frozenAs(fitted).forecast(request), baselines);
      }
    }
    Optional.ofNullable(next).ifPresent(twin::offer);
    events.forEachRemaining(twin::offer);
    return new Report(
        Event.instant(starts[0]),
        starts.length,
        card.windows(),
        card.scores(),
        twin.counts(),
        twin.snapshot().warnings());
  }

  private long[] starts(@Nullable Instant from, @Nullable Instant to, long step) {
    if (step <= 0) {
      throw new BadInputException("the time between forecasts must be above 0");
    }
    long last = times[times.length - 1];
    long middle = isActive((times[0] + last) / 2) ? (times[0] + last) / 2 : times[times.length / 2];
    long first =
        from == null ? Math.min(last, -Math.floorDiv(-middle, step) * step) : Event.micros(from);
    long end = to == null ? last : Math.min(last, Event.micros(to));
    if (first < times[0] || first > end) {
      throw new BadInputException(
          "the first forecast would be at "
              + Event.instant(first)
              + "; choose a start from "
              + Event.instant(times[0])
              + ", where the log begins, to "
              + Event.instant(end));
    }
    long count = (end - first) / step + 1;
    if (count > MAX_FORECASTS) {
      throw new BadInputException(
          "that makes "
              + count
              + " forecasts, and the limit is "
              + MAX_FORECASTS
              + "; space them wider");
    }
    return LongStream.range(0, count)
        .map(i -> first + i * step)
        .filter(start -> start == first || isActive(start))
        .toArray();
  }

  /** Whether the log has an event in the preceding week; idle periods are not forecast. */
  private boolean isActive(long time) {
    int at = Arrays.binarySearch(times, time);
    return at >= 0 || time - times[-at - 2] <= MAX_IDLE;
  }
}
