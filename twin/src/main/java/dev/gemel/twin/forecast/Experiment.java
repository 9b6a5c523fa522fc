package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/**
 * The runs of one forecast. Several share each draw of the parameters, which splits the variance.
 */
final class Experiment {
  private static final int RUNS_PER_DRAW = 4;
  private static final double MOST_EVENTS = 2e10;
  private static final double MOST_VALUES = 2e7;

  private final Snapshot snapshot;
  private final Request request;
  private final Networks networks;
  private final InitialState initial;
  private final List<Measure> measures;
  private final int groupSize;
  private final double length;
  private final List<String> warnings;

  private final LongAdder events = new LongAdder();
  private final LongAdder overflows = new LongAdder();
  private final LongAdder deadlocks = new LongAdder();
  private final Set<String> deadlocked = new java.util.concurrent.ConcurrentSkipListSet<>();

  Experiment(Snapshot snapshot, Inputs inputs, Request request) {
    this.snapshot = snapshot;
    this.request = request;
    Model model = snapshot.model();
    length = request.warmup() + request.horizon();
    measures = Measure.all(model);
    Horizon horizon = new Horizon(snapshot.seconds(), length, model.slots());
    FlowNetwork typical = snapshot.estimate(length);
    refuseIfTooLarge(typical);
    networks = new Networks(inputs, horizon, false);
    warnings = new ArrayList<>(snapshot.warnings());
    warnings.addAll(Overload.warnings(model, typical, length));
    initial = StartingState.of(model, snapshot.mirror(), snapshot.seconds(), warnings);
    groupSize =
        snapshot.isUncertain()
            ? Math.max(1, Math.min(RUNS_PER_DRAW, request.replications() / 2))
            : 1;
  }

  /** {@code progress} hears of each finished run, on any thread. */
  Forecast run(Runnable progress) {
    int runs = request.replications();
    double[][] values = new double[measures.size()][runs];
    Replications.run(
        (runs + groupSize - 1) / groupSize,
        request.threads(),
        group -> {
          FlowNetwork network = network(group);
          for (int run = group * groupSize; run < Math.min(runs, (group + 1) * groupSize); run++) {
            measure(start(network, run), run, values);
            progress.run();
          }
        });
    Map<String, Forecast.Outcome> metrics = new LinkedHashMap<>();
    for (int i = 0; i < values.length; i++) {
      Draws draws = new Draws(values[i]);
      metrics.put(
          measures.get(i).name(), new Forecast.Outcome(draws, VarianceSplit.of(draws, groupSize)));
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
        Collections.unmodifiableMap(metrics),
        events.sum(),
        List.copyOf(warnings));
  }

  /** Repeats the first run, and passes on its visits as they end; the unfinished ones come last. */
  void trace(Consumer<Visit> log) {
    FlowRun run = start(network(0), 0);
    run.logVisits(log);
    run.runUntil(length);
    run.unfinishedVisits().forEach(log);
  }

  private FlowNetwork network(int group) {
    return networks.draw(RandomStream.derive(RandomStream.derive(request.seed(), 0), group));
  }

  private FlowRun start(FlowNetwork network, int run) {
    return new FlowRun(
        network, initial, RandomStream.derive(RandomStream.derive(request.seed(), 1), run));
  }

  private void measure(FlowRun run, int number, double[][] values) {
    int sources = snapshot.model().sources().size();
    Totals[] before = null;
    if (request.warmup() > 0) {
      run.runUntil(request.warmup());
      before = Measure.read(measures, sources, run::totals);
    }
    run.runUntil(length);
    Totals[] after = Measure.read(measures, sources, run::totals);
    for (int i = 0; i < after.length; i++) {
      values[i][number] =
          measures
              .get(i)
              .metric()
              .of(before == null ? after[i] : after[i].since(before[i]), request.horizon());
    }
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

  private void refuseIfTooLarge(FlowNetwork typical) {
    double expected = typical.expectedEvents(length) * request.replications();
    if (expected > MOST_EVENTS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "this would simulate about %.1e events, and the limit is %.0e; shorten the time, use"
                  + " fewer replications, or check the units of the arrivals",
              expected,
              MOST_EVENTS));
    }
    if ((double) measures.size() * request.replications() > MOST_VALUES) {
      throw new BadInputException(
          "this model has "
              + measures.size()
              + " metrics, so the limit is "
              + (int) (MOST_VALUES / measures.size())
              + " replications; ask for fewer");
    }
  }
}
