package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Internal;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Hindsight;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.Model;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Where a backtest's error comes from: how it grows within the horizon, and how much is left when
 * inputs are known. It covers the metrics of whole stations and of the system.
 */
@Internal
public final class Diagnosis {
  public static final int STEPS = 4;
  private static final int MAX_REPLAYS = 60;
  private static final int RUNS = 64;

  /** The mean CRPS in one step of the horizon: the twin's, and that of like days. */
  public record Lead(double gemel, double history) {}

  private final Request request;
  private final long step;
  private final SimilarWindows similar;
  private final Set<String> metrics;
  private final Actuals byStep;
  private final Set<Long> replayed;
  private final ObservedInputs inputs;
  private final Map<String, Set<Hindsight.Known>> variants = new LinkedHashMap<>();
  private final Map<String, Lead[]> leadSums = new HashMap<>();
  private final Map<String, Map<String, Double>> replaySums = new HashMap<>();
  private int windows;
  private int replays;

  /** {@code starts} are those of the windows that may be scored. */
  Diagnosis(
      Model model,
      Iterable<Event> log,
      Request request,
      SimilarWindows similar,
      List<Long> starts) {
    this.request = request;
    this.similar = similar;
    step = Event.micros(request.horizon()) / STEPS;
    metrics = TrackRecord.overall(model);
    NavigableSet<Long> moments = new TreeSet<>();
    starts.stream()
        .flatMap(start -> Stream.concat(Stream.of(start), similar.of(start).stream()))
        .forEach(t -> LongStream.rangeClosed(0, STEPS).forEach(i -> moments.add(t + i * step)));
    byStep = new Actuals(model, log, step, moments);
    replayed =
        Set.copyOf(
            TrackRecord.canReplay(model, log)
                ? HoldOut.spread(
                    starts.stream().filter(similar::isUsuallyActive).toList(), MAX_REPLAYS)
                : List.of());
    inputs = new ObservedInputs(model, log, replayed, request.horizon());
    variants.put("nothing", Set.of());
    Stream.of(Hindsight.Known.values())
        .filter(known -> known != Hindsight.Known.SERVERS || inputs.hasServers())
        .forEach(known -> variants.put(known.name().toLowerCase(Locale.ROOT), Set.of(known)));
    variants.put("all", Set.of(Hindsight.Known.values()));
  }

  /** What each forecast must have. */
  Questions questions() {
    return new Questions(request.horizon() / STEPS, null);
  }

  void add(long start, Forecast forecast, Actuals actuals) {
    windows++;
    List<String> names = actuals.names();
    int[] scored =
        IntStream.range(0, names.size()).filter(i -> metrics.contains(names.get(i))).toArray();
    List<Long> like = similar.of(start);
    for (int metric : scored) {
      Lead[] sums =
          leadSums.computeIfAbsent(
              names.get(metric),
              name -> Collections.nCopies(STEPS, new Lead(0, 0)).toArray(Lead[]::new));
      for (int i = 0; i < STEPS; i++) {
        long shift = i * step;
        double actual = byStep.window(start + shift)[metric];
        sums[i] =
            new Lead(
                sums[i].gemel
                    + requireNonNull(forecast.bands().get(names.get(metric))).get(i).crps(actual),
                sums[i].history
                    + byStep.over(like.stream().map(t -> t + shift).toList(), metric).crps(actual));
      }
    }
    if (replayed.contains(start)) {
      replays++;
      Hindsight hindsight =
          new Hindsight(
              forecast.from(),
              new Request(request.horizon(), 0, RUNS, start, request.threads()),
              inputs.at(start, actuals.totals(start)));
      variants.forEach(
          (label, known) -> {
            Map<String, Draws> draws = hindsight.replay(known);
            for (int metric : scored) {
              replaySums
                  .computeIfAbsent(names.get(metric), name -> new LinkedHashMap<>())
                  .merge(
                      label,
                      requireNonNull(draws.get(names.get(metric)))
                          .crps(actuals.window(start)[metric]),
                      Double::sum);
            }
          });
    }
  }

  /** For each of the equal steps of the horizon; empty for a metric that is not covered. */
  public List<Lead> leads(String metric) {
    return Stream.of(leadSums.getOrDefault(metric, new Lead[0]))
        .map(sum -> new Lead(sum.gemel / windows, sum.history / windows))
        .toList();
  }

  /** How many windows were replayed. */
  public int replays() {
    return replays;
  }

  /**
   * The mean CRPS of the uncorrected replays, by what was known: nothing, each input, and all.
   * Empty if there were none.
   */
  public Map<String, Double> withKnown(String metric) {
    Map<String, Double> means = new LinkedHashMap<>(replaySums.getOrDefault(metric, Map.of()));
    means.replaceAll((label, sum) -> sum / replays);
    return means;
  }
}
