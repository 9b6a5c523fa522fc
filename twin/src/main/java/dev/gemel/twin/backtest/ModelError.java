package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.Internal;
import dev.gemel.inference.internal.correction.QuantileCorrection;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.Unit;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** How a twin's forecasts from one moment are to be corrected, given how its earlier ones fared. */
@Internal
public final class ModelError {
  public static final ModelError NONE = new ModelError(Map.of(), 0);

  /** The fewest forecasts that can show an error. */
  public static final int MIN_WINDOWS = 10;

  /** A what-if's correction grows and shrinks with its mean, but grows no more than this. */
  private static final double MAX_GROWTH = 2;

  /** A correction is large if it moves the mean by this share, and by half a standard deviation. */
  private static final double LARGE = 0.25;

  private static final int NAMED = 3;

  /** {@code reference} is a statistical forecast; without one, the twin's is its own. */
  record OfMetric(QuantileCorrection correction, @Nullable Draws reference) {}

  private final Map<String, OfMetric> errors;
  private final int windows;

  ModelError(Map<String, OfMetric> errors, int windows) {
    this.errors = errors;
    this.windows = windows;
  }

  /** The corrections by metric that so many windows gave, where like days are not known. */
  public static ModelError of(Map<String, QuantileCorrection> corrections, int windows) {
    Map<String, OfMetric> errors = new HashMap<>();
    corrections.forEach((name, correction) -> errors.put(name, new OfMetric(correction, null)));
    errors.values().removeIf(error -> error.correction.equals(QuantileCorrection.NONE));
    return new ModelError(errors, windows);
  }

  /**
   * The seconds of data from which a twin's forecasts count. A younger one would say little of
   * today's, but short windows need only so many of themselves.
   */
  public static double minAge(double horizon) {
    return Math.min(3 * 86_400, 300 * horizon);
  }

  /**
   * Takes a new twin through a log, and finds the error of its forecasts from there.
   *
   * @param log in order of time
   * @param at null for the end of the log
   * @param asked gives the forecast from a time, or null if that is not to be corrected
   */
  public static ModelError learn(
      Twin twin,
      Iterable<Event> log,
      @Nullable Instant at,
      Function<Instant, @Nullable Request> asked) {
    return learn(twin, TwinHistory.of(log), at, asked);
  }

  /** The same from a history, of which it learns again only what the record needs. */
  public static ModelError learn(
      Twin twin,
      TwinHistory history,
      @Nullable Instant at,
      Function<Instant, @Nullable Request> asked) {
    long last = at == null ? Long.MAX_VALUE : Event.micros(at);
    Iterable<Event> past = upTo(history.log(), last);
    LogTimes accepted = LogTimes.of(twin.model(), past);
    long[] times =
        twin.model().program() == null && TrackRecord.suits(twin.model(), accepted)
            ? accepted.times()
            : new long[0];
    long now = at == null && times.length > 0 ? times[times.length - 1] : last;
    Request request =
        times.length > 0 && now - times[times.length - 1] <= Backtest.MAX_IDLE
            ? asked.apply(Event.instant(now))
            : null;
    long window = request == null ? 0 : Event.micros(request.horizon());

    if (request != null && window > 0) {
      TrackRecord record =
          new TrackRecord(
              twin.model(),
              times[0],
              window,
              new SimilarWindows(twin.model(), accepted, window, now),
              request.threads());
      NavigableSet<Long> origins = new TreeSet<>(record.origins(now));
      if (!origins.isEmpty()) {
        NavigableSet<Long> moments = new TreeSet<>();
        Stream.concat(origins.stream(), Stream.of(now)).forEach(t -> record.addMoments(t, moments));
        Actuals actuals = new Actuals(twin.model(), past, window, moments);
        TwinReplay replay = new TwinReplay(twin, history.resume(twin, origins.first()));
        origins.forEach(origin -> record.add(replay.snapshot(origin), actuals));
        replay.offerUpTo(last);
        return record.correction(now, actuals);
      }
    }
    upTo(history.resume(twin, last), last).forEach(twin::offer);
    return NONE;
  }

  private static Iterable<Event> upTo(Iterable<Event> log, long last) {
    return () ->
        StreamSupport.stream(log.spliterator(), false)
            .takeWhile(event -> event.time() <= last)
            .iterator();
  }

  public boolean isNone() {
    return errors.isEmpty();
  }

  /**
   * A forecast with the correction. Each draw moves by what its quantile moves in {@code base},
   * which is the same forecast without any what-if, so a what-if keeps its relative effect. The
   * metrics of classes and of single entities follow their station's, run by run.
   */
  public Forecast correct(Forecast forecast, Forecast base) {
    if (isNone()) {
      return forecast;
    }
    Map<String, double[]> factors = new HashMap<>();
    Map<String, Forecast.Outcome> metrics = new LinkedHashMap<>(forecast.metrics());
    errors.forEach(
        (name, error) -> {
          if (metrics.containsKey(name) && base.metrics().containsKey(name)) {
            Draws raw = forecast.metric(name).draws();
            double[] moved = moved(raw, base.metric(name).draws(), error);
            double[] before = raw.values();
            double[] ratios = new double[moved.length];
            Arrays.setAll(ratios, run -> before[run] > 0 ? moved[run] / before[run] : 1);
            factors.put(name, ratios);
            metrics.put(name, forecast.metric(name).corrected(possible(name, moved)));
          }
        });
    Map<String, String> leaders = Metrics.leaders(forecast.from().model());
    Map<String, List<Draws>> bands = new LinkedHashMap<>(forecast.bands());
    for (String name : forecast.metrics().keySet()) {
      double[] ratios = factors.get(leaders.getOrDefault(name, name));
      if (ratios != null) {
        UnaryOperator<Draws> scaled =
            draws -> possible(name, MathArrays.ebeMultiply(draws.values(), ratios));
        if (!factors.containsKey(name)) {
          metrics.put(
              name, forecast.metric(name).corrected(scaled.apply(forecast.metric(name).draws())));
        }
        bands.computeIfPresent(name, (key, steps) -> steps.stream().map(scaled).toList());
      }
    }
    return new Forecast(
        forecast.from(),
        forecast.request(),
        forecast.questions(),
        Collections.unmodifiableMap(metrics),
        Collections.unmodifiableMap(bands),
        forecast.finish(),
        forecast.events(),
        Stream.concat(warning(forecast, metrics).stream(), forecast.warnings().stream()).toList(),
        forecast.failures());
  }

  private static double[] moved(Draws draws, Draws base, OfMetric error) {
    double growth = base.mean() > 0 ? Math.min(MAX_GROWTH, draws.mean() / base.mean()) : 1;
    double median = base.quantile(0.5);
    double[] values = draws.values();
    Integer[] order = IntStream.range(0, values.length).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(run -> values[run]));
    for (int rank = 0; rank < order.length; rank++) {
      double share = order.length == 1 ? 0.5 : rank / (order.length - 1.0);
      double quantile = base.quantile(share);
      values[order[rank]] +=
          growth
              * (error.correction.apply(
                      quantile, median, requireNonNullElse(error.reference, base).quantile(share))
                  - quantile);
    }
    Arrays.setAll(values, run -> Math.max(0, values[run]));
    return values;
  }

  /** Counts stay whole, and shares at most 1. */
  private static Draws possible(String name, double[] values) {
    DoubleUnaryOperator limit =
        Metrics.isCount(name)
            ? Math::rint
            : Metrics.unit(name) == Unit.SHARE ? x -> Math.min(1, x) : x -> x;
    return new Draws(Arrays.stream(values).map(limit).toArray());
  }

  /** One warning for all large corrections, the largest first. */
  private Optional<String> warning(Forecast raw, Map<String, Forecast.Outcome> corrected) {
    ToDoubleFunction<String> before = name -> raw.metric(name).draws().mean();
    Function<String, Draws> after = name -> requireNonNull(corrected.get(name)).draws();
    ToDoubleFunction<String> shift = name -> after.apply(name).mean() - before.applyAsDouble(name);
    ToDoubleFunction<String> inSds =
        name -> Math.abs(shift.applyAsDouble(name)) / after.apply(name).sd();
    List<String> large =
        corrected.keySet().stream()
            .filter(errors::containsKey)
            .filter(name -> inSds.applyAsDouble(name) > 0.5)
            .filter(
                name -> Math.abs(shift.applyAsDouble(name)) > LARGE * before.applyAsDouble(name))
            .sorted(Comparator.comparingDouble(inSds).reversed())
            .map(
                name ->
                    String.format(
                        Locale.ROOT,
                        "%s from %.3g to %.3g",
                        name,
                        before.applyAsDouble(name),
                        after.apply(name).mean()))
            .toList();
    return large.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "the model was far off in its last "
                + windows
                + " forecasts, so their record has moved the mean of "
                + String.join(", ", large.subList(0, Math.min(NAMED, large.size())))
                + (large.size() > NAMED ? " and " + (large.size() - NAMED) + " more" : "")
                + "; something is missing from the model, so trust its what-ifs less");
  }
}
