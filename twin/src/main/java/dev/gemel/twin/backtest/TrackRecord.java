package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.internal.correction.CorrectionPosterior;
import dev.gemel.inference.internal.correction.QuantileCorrection;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.metric.MachineMetric;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A twin's forecasts of the latest windows of a log, with how they turned out. They are made at
 * fixed times with fixed seeds, so the record depends on the log and the horizon alone. Times are
 * microseconds since the epoch.
 */
final class TrackRecord {
  private static final int WINDOWS = 120;

  private static final int RUNS = 64;
  private static final double MAX_EVENTS_A_RUN = 1e5;
  private static final long DAY = Event.micros(86_400.0);

  private static final long MAX_AGE = 120 * DAY;

  private final long first;
  private final long window;
  private final SimilarWindows similar;
  private final Set<String> own;
  private final int threads;
  private final Map<Long, Boolean> active = new HashMap<>();
  private final NavigableMap<Long, Map<String, CorrectionPosterior.Losses>> losses =
      new TreeMap<>();

  TrackRecord(Model model, long first, long window, SimilarWindows similar, int threads) {
    this.first = first;
    this.window = window;
    this.similar = similar;
    this.threads = threads;
    own = overall(model);
  }

  /** The metrics of whole stations' totals and levels, and of the system. */
  static Set<String> overall(Model model) {
    return Stream.concat(
            StationMetric.all(model).stream()
                .filter(measure -> measure.source() < 0)
                .map(StationMetric::name),
            Stream.concat(
                SystemActuals.NAMES.stream(),
                MachineMetric.all(model).stream()
                    .filter(it -> it.metric().isLevel())
                    .map(MachineMetric::name)))
        .collect(Collectors.toSet());
  }

  /**
   * Whether a log can have one. Arrivals alone show no outcomes, and a filter with simulations is
   * too slow to be stopped so often.
   */
  static boolean suits(Model model, LogTimes log) {
    return !model.feed().arrivalsOnly() && !log.needsFilter();
  }

  /** Whether a log has the entities that a replay of its windows needs, and no readings. */
  static boolean canReplay(Model model, Iterable<Event> log) {
    return !model.feed().arrivalsOnly()
        && StreamSupport.stream(log.spliterator(), false)
            .noneMatch(
                event -> event.type() == EventType.READING || event.type() == EventType.STATE);
  }

  /** The starts of the windows by which a forecast at this time is corrected, the latest first. */
  List<Long> origins(long at) {
    long step = Math.min(window, DAY);
    long earliest =
        Math.max(at - MAX_AGE, first + Event.micros(ModelError.minAge(Event.seconds(window))));
    if (at - window < earliest || !isActive(at)) {
      return List.of();
    }
    List<Long> origins =
        LongStream.iterate(
                Math.floorDiv(at - window, step) * step, t -> t >= earliest, t -> t - step)
            .limit(20L * WINDOWS)
            .filter(t -> isActive(t) && similar.isKnown(t, at))
            .limit(WINDOWS)
            .boxed()
            .toList();
    return origins.size() < ModelError.MIN_WINDOWS ? List.of() : origins;
  }

  /** Adds the times at which totals must be read for the window that starts here. */
  void addMoments(long start, Set<Long> moments) {
    baselines(start).addMoments(moments);
  }

  /** Forecasts from one of the origins. They must come in order. */
  void add(Snapshot snapshot, Actuals actuals) {
    long start = Event.micros(snapshot.at());
    if (snapshot.expectedEvents(Event.seconds(window)) > MAX_EVENTS_A_RUN) {
      return;
    }
    Map<String, Draws> forecast =
        TwinReplay.hindcast(snapshot, Event.seconds(window), RUNS, threads);
    Map<String, CorrectionPosterior.Losses> scored = new HashMap<>();
    BaselineForecasts baselines = baselines(start);
    forCorrected(
        actuals,
        (name, i) ->
            scored.put(
                name,
                new CorrectionPosterior.Losses(
                    CorrectionPosterior.quantiles(requireNonNull(forecast.get(name))),
                    CorrectionPosterior.quantiles(baselines.pooled(actuals, i)),
                    actuals.window(start)[i])));
    losses.put(start, scored);
    // A window that is longer than a day is still open when later ones begin.
    while (losses.size() > WINDOWS + 1 + window / DAY) {
      losses.pollFirstEntry();
    }
  }

  /**
   * A young twin errs in other ways, so a window counts by how nearly as old the twin was then.
   * Windows that overlap count as one.
   */
  ModelError correction(long at, Actuals actuals) {
    List<Long> origins = origins(at).stream().filter(losses::containsKey).toList();
    if (origins.size() < ModelError.MIN_WINDOWS) {
      return ModelError.NONE;
    }
    Map<String, ModelError.OfMetric> errors = new HashMap<>();
    BaselineForecasts baselines = baselines(at);
    forCorrected(
        actuals,
        (name, i) -> {
          CorrectionPosterior posterior = new CorrectionPosterior();
          for (long origin : origins) {
            posterior.add(
                requireNonNull(requireNonNull(losses.get(origin)).get(name)),
                Math.min(1, (double) DAY / (double) window)
                    * Math.pow(
                        Math.min(1, 1.3 * (double) (origin - first) / (double) (at - first)), 5));
          }
          QuantileCorrection correction = posterior.estimate();
          if (!correction.equals(QuantileCorrection.NONE)) {
            errors.put(name, new ModelError.OfMetric(correction, baselines.pooled(actuals, i)));
          }
        });
    return new ModelError(errors, origins.size());
  }

  private BaselineForecasts baselines(long start) {
    return new BaselineForecasts(start, window, similar);
  }

  private boolean isActive(long start) {
    return active.computeIfAbsent(start, similar::isUsuallyActive);
  }

  private void forCorrected(Actuals actuals, ObjIntConsumer<String> action) {
    List<String> names = actuals.names();
    for (int i = 0; i < names.size(); i++) {
      if (own.contains(names.get(i)) && actuals.isObserved(i)) {
        action.accept(names.get(i), i);
      }
    }
  }
}
