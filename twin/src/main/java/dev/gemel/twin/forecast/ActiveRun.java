package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.twin.internal.metric.EntityRecorder;
import dev.gemel.twin.internal.metric.MetricSet;
import java.util.List;
import java.util.NavigableMap;

/** One run under way, with the networks that it is to pass through. */
final class ActiveRun {
  final FlowRun run;

  /** By the second from which each holds. */
  private final NavigableMap<Double, FlowNetwork> networks;

  private final MetricSet metricSet;
  private final EntityRecorder recorder;
  private final double warmup;
  private double now;

  ActiveRun(
      FlowRun run, NavigableMap<Double, FlowNetwork> networks, MetricSet metricSet, double warmup) {
    this.run = run;
    this.networks = networks;
    this.metricSet = metricSet;
    this.warmup = warmup;
    recorder = metricSet.recorder(run);
  }

  MetricSet.RunTotals afterWarmUp() {
    return warmup > 0 ? readAt(warmup) : metricSet.blank();
  }

  MetricSet.RunTotals readAt(double time) {
    runUntil(time);
    return metricSet.read(run, recorder, time);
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
