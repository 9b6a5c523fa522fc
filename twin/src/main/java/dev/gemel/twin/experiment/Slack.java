package dev.gemel.twin.experiment;

import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.scenario.Result;
import java.util.List;

/**
 * How far a run is from missing its targets: the least of their margins, each as a share of its
 * limit. It is below 0 for a miss.
 */
record Slack(List<Condition> targets, List<String> metrics) {
  boolean holds(Result run) {
    return of(run) >= 0;
  }

  double of(Result run) {
    double least = Double.POSITIVE_INFINITY;
    for (Condition target : targets) {
      double value = run.values()[metrics.indexOf(target.metric())];
      double margin =
          Math.abs(value - target.limit()) / (target.limit() == 0 ? 1 : Math.abs(target.limit()));
      least = Math.min(least, target.holds(value) ? margin : -margin - Double.MIN_NORMAL);
    }
    return least;
  }
}
