package dev.gemel.twin.forecast;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.kernel.Replications;
import dev.gemel.inference.internal.attribution.Attribution;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The runs of one forecast. Several share each draw of the parameters, which splits the variance.
 */
final class ForecastRuns {
  private static final double MAX_VALUES = 2e7;
  private static final int MAX_STEPS = 1000;
  private static final int MAX_ATTRIBUTED = 2000;
  private static final int MAX_BAND_POINTS = 200_000;

  private final Snapshot snapshot;
  private final Replicator replicator;
  private final Request request;
  private final Questions questions;
  private final MetricSet metricSet;
  private final int groupSize;
  private final int steps;

  ForecastRuns(Snapshot snapshot, Replicator replicator, Request request, Questions questions) {
    this.snapshot = snapshot;
    this.replicator = replicator;
    this.request = request;
    this.questions = questions;
    metricSet = replicator.metricSet;
    steps =
        questions.step() > 0
            ? (int) Math.min(MAX_STEPS + 1, Math.ceil(request.horizon() / questions.step() - 1e-9))
            : 0;
    Set<String> ids = replicator.start.known.ids.keySet();
    if (questions.entity() != null && !ids.contains(EntityHistory.parentId(questions.entity()))) {
      throw new BadInputException(
          "the entity "
              + quote(questions.entity())
              + " is not in the system at "
              + snapshot.at()
              + "; "
              + (ids.isEmpty()
                  ? "nobody is"
                  : Suggestion.of(questions.entity(), new TreeSet<>(ids))));
    }
    refuseIfTooLarge();
    groupSize = snapshot.isUncertain() ? runsPerDraw(request.replications()) : 1;
  }

  /** A wide model leaves its classes out if they would take it past the limit. */
  static boolean measuresClasses(Model model, Request request, Questions questions) {
    return questions.ofClasses()
        && !(model.isWide()
            && (double) new MetricSet(model).size() * request.replications() > MAX_VALUES);
  }

  static int runsPerDraw(int replications) {
    return Math.max(1, Math.min(Trial.Sampling.of(true, false).runsPerDraw(), replications / 2));
  }

  /** {@code progress} receives each finished run, on any thread. */
  Forecast run(Runnable progress) {
    int runs = request.replications();
    double[][][] values = new double[1 + steps][metricSet.names().size()][runs];
    List<Optional<FlowRun.Fate>> fates =
        new ArrayList<>(Collections.nCopies(runs, Optional.empty()));
    String[] troubles = new String[runs];
    LongAdder events = new LongAdder();
    Map<String, double[]> failures = new ConcurrentHashMap<>();
    int attributed = groupSize == 1 ? 0 : Math.min(MAX_ATTRIBUTED, runs / groupSize);
    List<Map<String, double[]>> features =
        new ArrayList<>(Collections.nCopies(attributed, Map.of()));
    Replications.run(
        (runs + groupSize - 1) / groupSize,
        request.threads(),
        group -> {
          Trial first = trial(group * groupSize);
          InputDraw draw =
              InputDraw.stratified(first, group < attributed ? new LinkedHashMap<>() : null);
          NavigableMap<Double, FlowNetwork> drawn = replicator.networks(first, draw);
          if (draw.features() != null) {
            features.set(group, draw.features());
          }
          for (int number = first.number();
              number < Math.min(runs, (group + 1) * groupSize);
              number++) {
            ActiveRun active = replicator.begin(trial(number), draw, drawn);
            if (questions.entity() != null) {
              active.run.watch(
                  requireNonNull(
                      replicator.start.known.ids.get(EntityHistory.parentId(questions.entity()))));
            }
            measure(active, number, values);
            if (questions.entity() != null) {
              fates.set(number, active.run.fate());
            }
            events.add(active.run.events());
            recordFailures(active, number, failures);
            troubles[number] = active.trouble();
            progress.run();
          }
        });
    Attribution attribution = new Attribution(features);
    CandidateInputs candidates = new CandidateInputs(snapshot.model(), attribution.inputs());
    Map<String, Forecast.Outcome> metrics = new LinkedHashMap<>();
    Map<String, List<Draws>> bands = new LinkedHashMap<>();
    for (int i = 0; i < metricSet.names().size(); i++) {
      int metric = i;
      String name = metricSet.names().get(i);
      metrics.put(
          name,
          Forecast.Outcome.of(
              new Draws(values[0][metric]), groupSize, attribution, candidates.of(name)));
      bands.put(
          name,
          IntStream.rangeClosed(1, steps)
              .mapToObj(step -> new Draws(values[step][metric]))
              .toList());
    }
    return new Forecast(
        snapshot,
        request,
        questions,
        Collections.unmodifiableMap(metrics),
        steps == 0 ? Map.of() : Collections.unmodifiableMap(bands),
        questions.entity() == null ? null : Finish.of(questions.entity(), fates),
        events.sum(),
        Warnings.grouped(
            snapshot.model(),
            Stream.of(
                    replicator.warnings,
                    omission(),
                    Result.warnings(Stream.of(troubles)),
                    Warnings.ranked(snapshot.allWarnings(), metrics.values()))
                .flatMap(List::stream)
                .toList()),
        failures.entrySet().stream()
            .collect(
                Collectors.toMap(
                    Map.Entry::getKey, each -> PassageTimes.of(Arrays.stream(each.getValue())))));
  }

  /** Only machines that report their states or their wear are followed. */
  private void recordFailures(ActiveRun active, int number, Map<String, double[]> into) {
    for (int station = 0;
        station < snapshot.model().stations().size() && active.monitor != null;
        station++) {
      StationSpec spec = snapshot.model().stations().get(station);
      if (spec.machines().wear() != null || snapshot.reportsStates(station)) {
        active
            .monitor
            .firstFailures(station)
            .forEach(
                (name, time) ->
                    into.computeIfAbsent(
                                PlantStatus.key(spec, name),
                                key -> new double[request.replications()])[number] =
                        time);
      }
    }
  }

  /** Repeats the first run, and passes on its visits as they end; the unfinished ones come last. */
  void trace(Consumer<Visit> log) {
    ActiveRun active = replicator.begin(trial(0), InputDraw.stratified(trial(0), null));
    active.run.logVisits(log);
    active.readAt(request.warmup() + request.horizon());
    active.run.unfinishedVisits().forEach(log);
  }

  private List<String> omission() {
    return questions.ofClasses() && !measuresClasses(snapshot.model(), request, questions)
        ? List.of(
            "the classes at each station are too many to measure in so many runs; ask for fewer"
                + " replications to have them")
        : List.of();
  }

  private Trial trial(int number) {
    return new Trial(request.seed(), number, new Trial.Sampling(groupSize, false));
  }

  private void measure(ActiveRun active, int number, double[][][] values) {
    MetricSet.RunTotals first = active.afterWarmUp();
    MetricSet.RunTotals last = first;
    for (int step = 1; step <= Math.max(1, steps); step++) {
      MetricSet.RunTotals next =
          active.readAt(
              request.warmup() + (step < steps ? step * questions.step() : request.horizon()));
      if (steps > 0) {
        record(metricSet.between(last, next), values[step], number);
      }
      last = next;
    }
    record(metricSet.between(first, last), values[0], number);
  }

  static void record(double[] ofRun, double[][] values, int number) {
    for (int metric = 0; metric < ofRun.length; metric++) {
      values[metric][number] = ofRun[metric];
    }
  }

  private void refuseIfTooLarge() {
    int maxSteps = Math.min(MAX_STEPS, MAX_BAND_POINTS / metricSet.size());
    if (steps > maxSteps) {
      throw new BadInputException(
          "this model's bands have at most " + maxSteps + " steps; make each longer");
    }
    double values = (1.0 + steps) * metricSet.size();
    if (values * request.replications() > MAX_VALUES) {
      throw new BadInputException(
          "this model has "
              + metricSet.size()
              + " metrics"
              + (steps > 0 ? " in each of " + steps + " steps" : "")
              + ", so the limit is "
              + (int) (MAX_VALUES / values)
              + " replications; ask for fewer");
    }
  }
}
