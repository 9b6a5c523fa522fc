package dev.gemel.twin.experiment;

import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.scenario.Result;
import java.util.List;

/** The smallest margin of a run's targets, each relative to its limit; negative for a miss. */
record Slack(List<Condition> targets, List<String> metrics) {
  boolean holds(Result run) {
    return of(run) >= 0;
  }

  double of(Result run) {
    double min = Double.POSITIVE_INFINITY;
    for (Condition target : targets) {
      double value = run.values()[metrics.indexOf(target.metric())];
      double margin =
          Math.abs(value - target.limit()) / (target.limit() == 0 ? 1 : Math.abs(target.limit()));
      min = Math.min(min, target.holds(value) ? margin : -margin - Double.MIN_NORMAL);
    }
    return min;
  }
}
