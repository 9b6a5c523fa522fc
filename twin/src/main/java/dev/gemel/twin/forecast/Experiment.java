package dev.gemel.twin.forecast;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Traffic;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.score.Attribution;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.mirror.Trail;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Suggestion;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The runs of one forecast. Several share each draw of the parameters, which splits the variance.
 */
final class Experiment {
  private static final int RUNS_PER_DRAW = 4;
  private static final double MOST_EVENTS = 2e10;
  private static final double MOST_VALUES = 2e7;
  private static final int MOST_STEPS = 1000;
  private static final int MOST_ATTRIBUTED = 2000;
  private static final int MOST_BAND_POINTS = 200_000;

  private final Snapshot snapshot;
  private final Request request;
  private final Questions questions;

  /** By the second from which each holds. */
  private final NavigableMap<Double, Networks> networks = new TreeMap<>();

  private final StartingState start;
  private final Gauges gauges;
  private final int groupSize;
  private final int steps;
  private final double length;
  private final List<String> warnings;
  private final LongAdder events = new LongAdder();
  private final LongAdder overflows = new LongAdder();
  private final LongAdder deadlocks = new LongAdder();
  private final Set<String> deadlocked = new ConcurrentSkipListSet<>();

  /** {@code inputs} go by the second from which they hold, and begin at 0. */
  Experiment(
      Snapshot snapshot,
      NavigableMap<Double, Inputs> inputs,
      Request request,
      Questions questions) {
    this.snapshot = snapshot;
    this.request = request;
    this.questions = questions;
    Model model = snapshot.model();
    length = request.warmup() + request.horizon();
    gauges = new Gauges(model);
    steps =
        questions.step() > 0
            ? (int) Math.min(MOST_STEPS + 1, Math.ceil(request.horizon() / questions.step() - 1e-9))
            : 0;
    start = new StartingState(model, snapshot.mirror(), snapshot.blocks(), snapshot.seconds());
    if (questions.entity() != null && !start.ids.containsKey(Trail.whole(questions.entity()))) {
      throw new BadInputException(
          "the entity "
              + quote(questions.entity())
              + " is not in the system at "
              + snapshot.at()
              + "; "
              + (start.ids.isEmpty()
                  ? "nobody is"
                  : Suggestion.of(questions.entity(), new TreeSet<>(start.ids.keySet()))));
    }
    Horizon horizon = new Horizon(snapshot.seconds(), length, model.slots());
    warnings = new ArrayList<>(snapshot.warnings());
    inputs.forEach(
        (from, own) -> {
          if (from >= length) {
            warnings.add(
                "a setting begins or ends only after the horizon; look further ahead to see that");
            return;
          }
          Traffic typical = new Traffic(Networks.estimate(own, horizon), length);
          refuseIfTooLarge(typical);
          warnings.addAll(inputs.size() == 1 ? Overload.warnings(model, typical) : List.of());
          networks.put(from, new Networks(own, horizon));
        });
    warnings.addAll(start.warnings);
    groupSize = snapshot.isUncertain() ? runsPerDraw(request.replications()) : 1;
  }

  static int runsPerDraw(int replications) {
    return Math.max(1, Math.min(RUNS_PER_DRAW, replications / 2));
  }

  /** {@code progress} hears of each finished run, on any thread. */
  Forecast run(Runnable progress) {
    int runs = request.replications();
    double[][][] values = new double[1 + steps][gauges.names.size()][runs];
    List<Optional<FlowRun.Fate>> fates =
        new ArrayList<>(Collections.nCopies(runs, Optional.empty()));
    int attributed = groupSize == 1 ? 0 : Math.min(MOST_ATTRIBUTED, runs / groupSize);
    List<Map<String, double[]>> traits = new ArrayList<>(Collections.nCopies(attributed, Map.of()));
    Replications.run(
        (runs + groupSize - 1) / groupSize,
        request.threads(),
        group -> {
          Draw draw = draw(group);
          NavigableMap<Double, FlowNetwork> drawn = networks(draw);
          if (group < attributed) {
            traits.set(group, draw.traits());
          }
          for (int number = group * groupSize;
              number < Math.min(runs, (group + 1) * groupSize);
              number++) {
            FlowRun run = begin(draw, drawn, number);
            measure(run, drawn, number, values);
            if (questions.entity() != null) {
              fates.set(number, run.fate());
            }
            progress.run();
          }
        });
    Attribution attribution = new Attribution(traits);
    Map<String, Forecast.Outcome> metrics = new LinkedHashMap<>();
    Map<String, List<Draws>> bands = new LinkedHashMap<>();
    for (int i = 0; i < gauges.names.size(); i++) {
      int gauge = i;
      String name = gauges.names.get(i);
      Draws draws = new Draws(values[0][gauge]);
      metrics.put(name, Forecast.Outcome.of(draws, groupSize, attribution));
      bands.put(
          name,
          IntStream.rangeClosed(1, steps)
              .mapToObj(step -> new Draws(values[step][gauge]))
              .toList());
    }
    if (overflows.sum() > 0) {
      warnings.add(
          overflows.sum()
              + " of the runs reached the limit of "
              + FlowRun.MAX_ENTITIES
              + " entities in the system; arrivals beyond it count as lost; add servers, patience"
              + " or a queue_limit");
    }
    if (deadlocks.sum() > 0) {
      warnings.add(
          deadlocks.sum()
              + " of the runs ended in deadlock: "
              + String.join(", ", deadlocked)
              + " are full and blocked for good; raise a queue_limit");
    }
    return new Forecast(
        snapshot,
        request,
        questions,
        Collections.unmodifiableMap(metrics),
        steps == 0 ? Map.of() : Collections.unmodifiableMap(bands),
        questions.entity() == null ? null : Finish.of(questions.entity(), fates),
        events.sum(),
        warnings.stream().distinct().toList());
  }

  /** Repeats the first run, and passes on its visits as they end; the unfinished ones come last. */
  void trace(Consumer<Visit> log) {
    Draw draw = draw(0);
    NavigableMap<Double, FlowNetwork> drawn = networks(draw);
    FlowRun run = begin(draw, drawn, 0);
    run.logVisits(log);
    advance(run, drawn, 0, length);
    run.unfinishedVisits().forEach(log);
  }

  private Draw draw(int group) {
    return new Draw(RandomStream.derive(RandomStream.derive(request.seed(), 0), group));
  }

  private NavigableMap<Double, FlowNetwork> networks(Draw draw) {
    NavigableMap<Double, FlowNetwork> drawn = new TreeMap<>();
    networks.forEach((from, own) -> drawn.put(from, own.draw(draw)));
    return drawn;
  }

  private FlowRun begin(Draw draw, NavigableMap<Double, FlowNetwork> drawn, int number) {
    long seed = RandomStream.derive(RandomStream.derive(request.seed(), 1), number);
    FlowRun run = new FlowRun(drawn.firstEntry().getValue(), start.draw(draw, seed), seed);
    if (questions.entity() != null) {
      run.watch(requireNonNull(start.ids.get(Trail.whole(questions.entity()))));
    }
    return run;
  }

  private static void advance(
      FlowRun run, NavigableMap<Double, FlowNetwork> drawn, double from, double until) {
    drawn
        .subMap(from, false, until, true)
        .forEach(
            (time, network) -> {
              run.runUntil(Math.max(from, Math.nextDown(time)));
              run.switchTo(network);
            });
    run.runUntil(until);
  }

  private void measure(
      FlowRun run, NavigableMap<Double, FlowNetwork> drawn, int number, double[][][] values) {
    if (request.warmup() > 0) {
      advance(run, drawn, 0, request.warmup());
    }
    Gauges.Reading first =
        request.warmup() > 0 ? gauges.read(run, request.warmup()) : gauges.blank();
    Gauges.Reading last = first;
    for (int step = 1; step <= Math.max(1, steps); step++) {
      double until = step < steps ? request.warmup() + step * questions.step() : length;
      advance(run, drawn, last.time(), until);
      Gauges.Reading next = gauges.read(run, until);
      if (steps > 0) {
        gauges.record(last, next, values[step], number);
      }
      last = next;
    }
    gauges.record(first, last, values[0], number);
    events.add(run.events());
    if (run.overflowed()) {
      overflows.increment();
    }
    List<String> stuck = run.deadlocked();
    if (!stuck.isEmpty()) {
      deadlocks.increment();
      deadlocked.addAll(stuck);
    }
  }

  private void refuseIfTooLarge(Traffic typical) {
    double expected = typical.expectedEvents() * request.replications();
    if (expected > MOST_EVENTS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "this would simulate about %.1e events, and the limit is %.0e; shorten the time, use"
                  + " fewer replications, or check the units of the arrivals",
              expected,
              MOST_EVENTS));
    }
    int mostSteps = Math.min(MOST_STEPS, MOST_BAND_POINTS / gauges.names.size());
    if (steps > mostSteps) {
      throw new BadInputException(
          "this model's bands have at most " + mostSteps + " steps; make each longer");
    }
    double values = (1.0 + steps) * gauges.names.size();
    if (values * request.replications() > MOST_VALUES) {
      throw new BadInputException(
          "this model has "
              + gauges.names.size()
              + " metrics"
              + (steps > 0 ? " in each of " + steps + " steps" : "")
              + ", so the limit is "
              + (int) (MOST_VALUES / values)
              + " replications; ask for fewer");
    }
  }
}
