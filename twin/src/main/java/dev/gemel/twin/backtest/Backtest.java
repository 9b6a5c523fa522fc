package dev.gemel.twin.backtest;

import dev.gemel.des.internal.Internal;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A rolling-origin evaluation: forecasts at regular times, each from the events up to it. */
public final class Backtest {
  private static final int MAX_FORECASTS = 100_000;
  static final long MAX_IDLE = Event.micros(7 * 86_400.0);

  private final Model model;
  private final TwinHistory history;
  private final Iterable<Event> log;
  private final Request request;
  private final List<StationMetric> measures;
  private final long window;
  private final LogTimes accepted;
  private final long[] times;
  private final long[] starts;
  private final SimilarWindows similar;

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
    this(model, TwinHistory.of(log), from, to, every, request);
  }

  /** The same for a twin that has a history. */
  @Internal
  public Backtest(
      Model model,
      TwinHistory history,
      @Nullable Instant from,
      @Nullable Instant to,
      double every,
      Request request) {
    this.model = model;
    this.history = history;
    log = history.log();
    this.request = request;
    measures = StationMetric.all(model);
    window = Event.micros(request.horizon());
    accepted = LogTimes.of(model, log);
    times = accepted.times();
    if (times.length == 0) {
      EventCounts counts = Intake.inOrder(model, log, instant -> {});
      throw new BadInputException(
          counts.reasons().stream().findFirst().orElse("the log has no events; name one that has"));
    }
    starts = starts(from, to, Event.micros(every));
    similar = new SimilarWindows(model, accepted, window, times[times.length - 1]);
  }

  /** How many forecasts will be made. */
  public int size() {
    return starts.length;
  }

  /**
   * Passes on each forecast as it is made. Each equals that of a twin with the log up to its time.
   */
  public Report run(Consumer<Forecast> listener) {
    return run(listener, true, null);
  }

  /** A blank one, for {@link #run(Consumer, boolean, Diagnosis)} to fill. */
  @Internal
  public Diagnosis diagnosis() {
    return new Diagnosis(
        model,
        log,
        request,
        similar,
        Arrays.stream(starts)
            .filter(start -> similar.isKnown(start, times[times.length - 1]))
            .boxed()
            .toList());
  }

  /** With {@code corrects}, the twin corrects its forecasts from its own record. */
  @Internal
  public Report run(Consumer<Forecast> listener, boolean corrects, @Nullable Diagnosis diagnosis) {
    TrackRecord record = new TrackRecord(model, times[0], window, similar, request.threads());
    boolean keepsRecord =
        corrects && window > 0 && request.warmup() == 0 && TrackRecord.suits(model, accepted);
    NavigableSet<Long> moments = new TreeSet<>();
    Set<Long> origins = new HashSet<>();
    for (long start : starts) {
      new BaselineForecasts(start, window, similar).addMoments(moments);
      origins.addAll(keepsRecord ? record.origins(start) : List.of());
    }
    origins.forEach(origin -> record.addMoments(origin, moments));
    Actuals actuals = new Actuals(model, log, window, moments);
    Scorecard card = new Scorecard(measures, actuals);
    // Its forecasts have what any answer has, though only the model's own metrics are scored.
    Twin twin =
        new Twin(
            model.measuring(
                Stream.concat(model.metrics().stream(), EntityMetric.usual(model).stream())
                    .distinct()
                    .toList()));
    NavigableSet<Long> stops = new TreeSet<>(origins);
    Arrays.stream(starts).forEach(stops::add);
    TwinReplay replay = new TwinReplay(twin, history.resume(twin, stops.first()));
    Snapshot fitted = null;
    for (long stop : stops) {
      Snapshot snapshot = replay.snapshot(stop);
      if (Arrays.binarySearch(starts, stop) >= 0) {
        fitted = fitted == null ? snapshot : fitted;
        Forecast raw =
            snapshot.forecast(
                request, diagnosis == null ? Questions.NONE : diagnosis.questions(), () -> {});
        Forecast forecast = keepsRecord ? record.correction(stop, actuals).correct(raw, raw) : raw;
        listener.accept(forecast);
        BaselineForecasts baselines = new BaselineForecasts(stop, window, similar);
        if (similar.isKnown(stop, times[times.length - 1]) && card.canScore(baselines)) {
          card.add(stop, forecast, raw, snapshot.frozenAs(fitted).forecast(request), baselines);
          if (diagnosis != null) {
            diagnosis.add(stop, forecast, actuals);
          }
        }
      }
      if (origins.contains(stop)) {
        record.add(snapshot, actuals);
      }
    }
    replay.offerUpTo(Long.MAX_VALUE);
    return new Report(
        Event.instant(starts[0]),
        starts.length,
        card.windows(),
        card.scores(),
        replay.twin.counts(),
        replay.twin.snapshot().warnings());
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
