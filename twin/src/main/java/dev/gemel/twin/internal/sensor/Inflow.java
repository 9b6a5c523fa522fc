package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.random.RandomStream;
import java.util.List;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;

/**
 * Lets into a run those who came in one step. Departures from a seen station have their times.
 * Those of a count come at uniformly random times, which is exact for a Poisson stream.
 */
final class Inflow {
  private final BlockLayout layout;
  private final FilterStep step;
  private final RandomStream random;
  private final int[] indexes;

  /** By inflow: how many are still to come, and when the next does. */
  private final int[] left;

  private final double[] next;

  Inflow(BlockLayout layout, FilterStep step, RandomStream random) {
    this.layout = layout;
    this.step = step;
    this.random = random;
    indexes =
        layout.inflows().stream()
            .mapToInt(
                inflow ->
                    inflow.isFromOutside()
                        ? layout.placeOf(inflow.sensor().station())
                        : layout.placeOfFeeder(inflow.sensor().station()))
            .toArray();
    left = new int[indexes.length];
    next = new double[indexes.length];
  }

  /**
   * Runs up to the last of them. {@code counters} keep how many have come since each counter was
   * read.
   */
  void feed(FlowRun run, double[] counters) {
    for (int inflow = 0; inflow < left.length; inflow++) {
      int sensor = layout.checks().size() + inflow;
      FilterStep.Supply supply = step.supplies().get(inflow);
      left[inflow] = count(supply, counters[sensor]);
      counters[sensor] = supply.read() ? 0 : counters[sensor] + left[inflow];
      drawNext(inflow, 0);
    }
    List<ReadingSet.Departure> seen = step.departures();
    for (int departed = 0; ; ) {
      int first = -1;
      double time =
          departed < seen.size()
              ? Math.min(step.length(), seen.get(departed).time() - step.from())
              : Double.POSITIVE_INFINITY;
      for (int inflow = 0; inflow < next.length; inflow++) {
        if (next[inflow] < time) {
          first = inflow;
          time = next[inflow];
        }
      }
      if (Double.isInfinite(time)) {
        return;
      }
      run.runUntil(time);
      if (first < 0) {
        run.admit(seen.get(departed).source(), seen.get(departed++).place());
      } else {
        run.admit(layout.inflows().get(first).source(), indexes[first]);
        left[first]--;
        drawNext(first, time);
      }
    }
  }

  private int count(FilterStep.Supply supply, double come) {
    if (Double.isNaN(supply.total())) {
      double mean = Math.min(BlockModel.MAX_ENTITIES, supply.rate() * step.length());
      return mean > 0 ? PoissonSampler.of(random.source(), mean).sample() : 0;
    }
    int outstanding = (int) Math.max(0, Math.min(BlockModel.MAX_ENTITIES, supply.total() - come));
    int count = supply.read() ? outstanding : 0;
    for (int i = count; i < outstanding; i++) {
      count += random.uniform() < supply.share() ? 1 : 0;
    }
    return count;
  }

  /** The least of so many uniform times. */
  private void drawNext(int inflow, double after) {
    next[inflow] =
        left[inflow] == 0
            ? Double.POSITIVE_INFINITY
            : Math.max(
                after,
                step.length()
                    - (step.length() - after) * Math.exp(-random.exponential() / left[inflow]));
  }
}
