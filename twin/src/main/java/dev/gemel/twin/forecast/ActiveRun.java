package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.MachineMonitor;
import dev.gemel.twin.internal.metric.EntityRecorder;
import dev.gemel.twin.internal.metric.MetricSet;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** One run under way, with the networks that it is to pass through. */
final class ActiveRun {
  final FlowRun run;

  /** By the second from which each holds. */
  private final NavigableMap<Double, FlowNetwork> networks;

  private final MetricSet metricSet;
  private final EntityRecorder recorder;

  /** Null unless a metric is of machines. */
  final @Nullable MachineMonitor monitor;

  private final double warmup;
  private double now;

  ActiveRun(
      FlowRun run,
      InitialState initial,
      NavigableMap<Double, FlowNetwork> networks,
      MetricSet metricSet,
      double warmup) {
    this.run = run;
    this.networks = networks;
    this.metricSet = metricSet;
    this.warmup = warmup;
    recorder = metricSet.recorder(run);
    monitor = metricSet.monitor(run, initial);
  }

  MetricSet.RunTotals afterWarmUp() {
    return warmup > 0 ? readAt(warmup) : metricSet.blank();
  }

  MetricSet.RunTotals readAt(double time) {
    runUntil(time);
    return metricSet.read(run, recorder, monitor, time);
  }

  /** When anything can next change. */
  double nextChange() {
    return Math.min(
        run.nextEventTime(), requireNonNullElse(networks.higherKey(now), Double.POSITIVE_INFINITY));
  }

  void runUntil(double time) {
    networks
        .subMap(now, false, time, true)
        .forEach(
            (change, network) -> {
              run.runUntil(Math.max(now, Math.nextDown(change)));
              run.switchTo(network);
            });
    run.runUntil(time);
    now = time;
  }

  String trouble() {
    List<String> stuck = run.deadlocked();
    if (!stuck.isEmpty()) {
      return "ended in deadlock: "
          + String.join(", ", stuck)
          + " are full and blocked for good; raise a queue_limit";
    }
    if (run.oversized()) {
      return "had an entity that needs more units than its station has servers, so it could never"
          + " start; add servers";
    }
    return run.overflowed()
        ? "reached the limit of "
            + FlowRun.MAX_ENTITIES
            + " entities in the system; arrivals beyond it count as lost; add servers, patience or"
            + " a queue_limit"
        : "";
  }
}
