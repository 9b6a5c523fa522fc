package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Scores models by their forecasts of the latest part of a log, on the same windows and with the
 * same seeds, so that they can be compared in pairs. Their stations must have the same names. The
 * loss is the CRPS of square roots, under which no queue at all is not a safe guess.
 */
@Internal
public final class HoldOut {
  private static final int WINDOWS = 48;
  private static final int MIN_WINDOWS = 16;
  private static final int RUNS = 40;
  private static final int MIN_EVENTS = 1000;

  /** Of a long log only the end is used. */
  private static final int MAX_EVENTS = 400_000;

  private static final double[] HORIZONS = {60, 300, 900, 3600, 7200, 14_400, 28_800, 86_400};

  /** A window is an hour, or else long enough for a typical visit and so many events. */
  private static final int EVENTS_A_WINDOW = 30;

  private static final List<String> SCORED =
      List.of(".arrivals", ".completed", ".abandoned", ".mean_wait", ".mean_queue");

  // A model is better if it gains this share of the CRPS, and so many standard errors.
  private static final double MIN_GAIN = 0.02;
  private static final double MIN_STANDARD_ERRORS = 1.65;

  private final long from;
  private final double horizon;
  private final List<Long> starts;

  /** By metric, its value in each window. */
  private final Map<String, double[]> outcomes;

  private HoldOut(long from, double horizon, List<Long> starts, Map<String, double[]> outcomes) {
    this.from = from;
    this.horizon = horizon;
    this.starts = starts;
    this.outcomes = outcomes;
  }

  /** How a model forecast one metric. {@code coverage} is that of its 90% intervals. */
  public record Fit(double coverage, double meanForecast, double meanOutcome) {}

  /** A model's forecasts of all windows. */
  public final class Scores {
    private final Map<String, List<Draws>> forecasts = new LinkedHashMap<>();

    /** The share of another model's CRPS that this one saves, if that is clearly above 0. */
    public OptionalDouble gainOver(Scores other) {
      double[] gains = new double[starts.size()];
      double logRatios = 0;
      for (String metric : outcomes.keySet()) {
        double[] own = losses(metric);
        double[] others = other.losses(metric);
        double unit = StatUtils.mean(own) + StatUtils.mean(others);
        for (int i = 0; i < gains.length && unit > 0; i++) {
          gains[i] += 2 * (others[i] - own[i]) / unit / outcomes.size();
        }
        logRatios +=
            unit > 0
                ? Math.log(
                    (StatUtils.mean(own) + unit / 100) / (StatUtils.mean(others) + unit / 100))
                : 0;
      }
      Tally gain = Tally.of(gains);
      return gain.mean() > Math.max(MIN_GAIN, MIN_STANDARD_ERRORS * gain.standardError())
          ? OptionalDouble.of(-Math.expm1(logRatios / outcomes.size()))
          : OptionalDouble.empty();
    }

    /** Empty if the metric was always 0. */
    public Optional<Fit> fit(String metric) {
      double[] actual = outcomes.get(metric);
      if (actual == null) {
        return Optional.empty();
      }
      List<Draws> all = requireNonNull(forecasts.get(metric));
      return Optional.of(
          new Fit(
              (double)
                      IntStream.range(0, actual.length)
                          .filter(i -> all.get(i).covers(actual[i], 0.9))
                          .count()
                  / actual.length,
              all.stream().mapToDouble(Draws::mean).average().orElseThrow(),
              StatUtils.mean(actual)));
    }

    private double[] losses(String metric) {
      double[] actual = requireNonNull(outcomes.get(metric));
      List<Draws> all = requireNonNull(forecasts.get(metric));
      return IntStream.range(0, actual.length)
          .mapToDouble(
              i ->
                  new Draws(
                          Arrays.stream(all.get(i).values())
                              .map(draw -> Math.sqrt(Math.max(0, draw)))
                              .toArray())
                      .crps(Math.sqrt(Math.max(0, actual[i]))))
          .toArray();
    }
  }

  /**
   * Empty if the log is too short, or has readings of sensors.
   *
   * @param visit the seconds that a typical visit takes
   */
  public static Optional<HoldOut> of(Model model, Iterable<Event> log, double visit) {
    long[] all = TrackRecord.canReplay(model, log) ? LogTimes.of(model, log).times() : new long[0];
    if (all.length < MIN_EVENTS) {
      return Optional.empty();
    }
    long[] times = Arrays.copyOfRange(all, Math.max(0, all.length - MAX_EVENTS), all.length);
    long last = times[times.length - 1];
    // The windows lie among the last two fifths of the events.
    long first = times[times.length * 3 / 5];
    double span = Event.seconds(last - first);
    double wanted = Math.max(Math.max(3600, visit), EVENTS_A_WINDOW * span / (0.4 * times.length));
    double horizon =
        Arrays.stream(HORIZONS)
            .filter(each -> each <= wanted && each * 2 * MIN_WINDOWS <= span)
            .max()
            .orElse(0);
    if (horizon == 0) {
      return Optional.empty();
    }
    long window = Event.micros(horizon);
    SimilarWindows similar = new SimilarWindows(model, new LogTimes(times, 0, false), window, last);
    List<Long> active =
        LongStream.iterate(
                Math.floorDiv(last, window) * window - window, t -> t >= first, t -> t - window)
            .limit(100L * WINDOWS)
            .filter(similar::isUsuallyActive)
            .limit(4L * WINDOWS)
            .sorted()
            .boxed()
            .toList();
    if (active.size() < MIN_WINDOWS) {
      return Optional.empty();
    }
    List<Long> starts = spread(active, WINDOWS);
    NavigableSet<Long> moments = new TreeSet<>();
    starts.forEach(start -> moments.addAll(List.of(start, start + window)));
    Actuals actuals = new Actuals(model, since(log, times[0]), window, moments);
    return Optional.of(new HoldOut(times[0], horizon, starts, outcomes(model, actuals, starts)));
  }

  /**
   * About so many of some times. The multiples of the golden ratio fall evenly on the times of day,
   * as a fixed stride may not.
   */
  static List<Long> spread(List<Long> times, int count) {
    return IntStream.range(0, times.size())
        .filter(i -> i * 0.618034 % 1 * times.size() < count)
        .mapToObj(times::get)
        .toList();
  }

  private static Map<String, double[]> outcomes(Model model, Actuals actuals, List<Long> starts) {
    Set<String> scored = new HashSet<>(Set.of("system.work_in_progress"));
    model.stationNames().forEach(station -> SCORED.forEach(key -> scored.add(station + key)));
    Map<String, double[]> outcomes = new LinkedHashMap<>();
    List<String> names = actuals.names();
    for (int i = 0; i < names.size(); i++) {
      Draws values = actuals.over(starts, i);
      if (scored.contains(names.get(i)) && actuals.isObserved(i) && values.mean() > 0) {
        outcomes.put(names.get(i), values.values());
      }
    }
    return outcomes;
  }

  public double horizon() {
    return horizon;
  }

  public int windows() {
    return starts.size();
  }

  /** {@code log} is the same log, as this model reads it. */
  public Scores score(Model model, Iterable<Event> log) {
    TwinReplay replay = new TwinReplay(new Twin(model), since(log, from));
    Scores scores = new Scores();
    for (long start : starts) {
      Map<String, Draws> draws =
          TwinReplay.hindcast(replay.snapshot(start), horizon, RUNS, Request.allCores());
      for (String metric : outcomes.keySet()) {
        scores
            .forecasts
            .computeIfAbsent(metric, key -> new ArrayList<>())
            .add(requireNonNull(draws.get(metric)));
      }
    }
    return scores;
  }

  private static Iterable<Event> since(Iterable<Event> log, long time) {
    return () ->
        StreamSupport.stream(log.spliterator(), false).dropWhile(e -> e.time() < time).iterator();
  }
}
