package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * When a machine has stood still by plan, and when it will. A future is a stretch of its past that
 * began in a like state (the nearest-neighbour bootstrap of Lall and Sharma, 1996).
 *
 * <p>Stretches come from four groups: whole weeks back, days of the same kind (working or weekend),
 * any days, and any times. The groups are weighted by how well each would have forecast the share
 * of stops in the next eight hours, by stacking (Yao and others, 2018).
 */
public final class StopHistory extends Stateful<StopHistory> {
  private static final double HOUR = 3600;
  private static final double DAY = 24 * HOUR;
  private static final double KEPT = 56 * DAY;
  private static final int MAX_CHANGES = 4000;
  private static final int GROUPS = 4;
  private static final double LEAD = 8 * HOUR;
  private static final int SCORED = 120;
  private static final double BANDWIDTH = 0.08;

  /** The weight of a stretch that began in the other state. */
  private static final double MISMATCH = 0.05;

  /** The chance of a future in which the present state simply goes on for a while. */
  private static final double PERSISTS = 0.1;

  /** From this time it was stopped, or was not. {@code before} is its stopped time until then. */
  private record Turn(double time, boolean stopped, double before) {}

  @Stored private List<Turn> turns = new ArrayList<>();

  public void observe(double time, boolean stopped) {
    if (turns.isEmpty() || turns.get(turns.size() - 1).stopped != stopped) {
      double now = turns.isEmpty() ? time : Math.max(time, turns.get(turns.size() - 1).time);
      turns.add(new Turn(now, stopped, turns.isEmpty() ? 0 : stoppedUntil(now)));
    }
    while (turns.size() > MAX_CHANGES || (turns.size() > 1 && turns.get(1).time < time - KEPT)) {
      turns.remove(0);
    }
  }

  /** How many stops it remembers. */
  public long count() {
    return turns.stream().filter(Turn::stopped).count();
  }

  private int index(double time) {
    int low = 0;
    for (int high = turns.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      low = turns.get(middle).time <= time ? middle : low;
      high = turns.get(middle).time <= time ? high : middle - 1;
    }
    return low;
  }

  private double stoppedUntil(double time) {
    Turn turn = turns.get(index(time));
    return turn.before + (turn.stopped ? time - turn.time : 0);
  }

  private double share(double from, double until) {
    return (stoppedUntil(until) - stoppedUntil(from)) / (until - from);
  }

  /** The starts of one group's stretches, on the wall clock's days. */
  private double[] starts(int group, double at, Slots slots) {
    double first = Math.max(turns.get(0).time, at - KEPT);
    if (group == GROUPS - 1) {
      double step = Math.max(HOUR, (at - first) / 60);
      return DoubleStream.iterate(at - LEAD, t -> t >= first, t -> t - step).toArray();
    }
    int today = weekday(at, slots);
    return DoubleStream.iterate(at - DAY, t -> t >= first, t -> t - DAY)
        .map(t -> t + Math.IEEEremainder(slots.wallClock(at) - slots.wallClock(t), DAY))
        .filter(
            t ->
                group == 0
                    ? weekday(t, slots) == today
                    : group == 2
                        || (isWeekend(t, slots) == isWeekend(at, slots)
                            && isWeekend(t + LEAD, slots) == isWeekend(at + LEAD, slots)))
        .toArray();
  }

  private static int weekday(double time, Slots slots) {
    return Slots.weekday(Slots.day(slots.slot(time)));
  }

  private static boolean isWeekend(double time, Slots slots) {
    return weekday(time, slots) >= 5;
  }

  /** How alike two moments are: in their state, in its age, and in the hours before them. */
  private double likeness(double at, double start) {
    Turn own = turns.get(index(at));
    Turn other = turns.get(index(start));
    double ages = Math.log((at - own.time + 600) / (Math.max(0, start - other.time) + 600));
    double lately = share(at - LEAD, at) - share(start - LEAD, start);
    return (own.stopped == other.stopped
            ? (own.stopped ? 0.1 + Math.exp(-ages * ages / 2) : 1)
            : MISMATCH)
        * (0.2 + Math.exp(-lately * lately / 0.1));
  }

  /** The weights of the groups, by expectation maximisation from a prior worth one outcome each. */
  private double[] stacking(double at, Slots slots) {
    List<double[]> densities = new ArrayList<>();
    for (double origin = Math.floor(at / HOUR) * HOUR - LEAD;
        origin > turns.get(0).time + DAY && densities.size() < SCORED;
        origin -= 5 * HOUR) {
      double[] row = new double[GROUPS];
      for (int group = GROUPS - 1; group >= 0; group--) {
        double sum = 0;
        double weight = 0;
        for (double start : starts(group, origin, slots)) {
          double error = (share(start, start + LEAD) - share(origin, origin + LEAD)) / BANDWIDTH;
          double likeness = likeness(origin, start);
          sum += likeness * Math.exp(-error * error / 2);
          weight += likeness;
        }
        row[group] = weight > 0 ? 1e-3 + sum / weight : group == GROUPS - 1 ? 1e-3 : row[group + 1];
      }
      densities.add(row);
    }
    double[] weights = {1, 1, 1, 1};
    for (int step = 0; step < 30; step++) {
      double[] next = {1, 1, 1, 1};
      for (double[] row : densities) {
        double total = MathArrays.linearCombination(row, weights);
        for (int group = 0; group < GROUPS; group++) {
          next[group] += weights[group] * row[group] / total;
        }
      }
      weights = next;
    }
    return MathArrays.normalizeArray(weights, 1);
  }

  /** Futures from a time, as steps that are 1 while it is stopped. It must have had a state. */
  public Posterior<NavigableMap<Double, Double>> posterior(double at, Slots slots) {
    StopHistory past = copy();
    List<Double> starts = new ArrayList<>();
    List<Double> weights = new ArrayList<>();
    double[] groups = stacking(at, slots);
    for (int group = 0; group < GROUPS; group++) {
      double[] own = starts(group, at, slots);
      double total = Arrays.stream(own).map(start -> likeness(at, start)).sum();
      for (double start : own) {
        starts.add(start);
        // A group whose stretches are all unlike the present gives way to the others.
        weights.add(groups[group] * likeness(at, start) / (total + 0.5));
      }
      if (own.length == 0 && group + 1 < GROUPS) {
        groups[group + 1] += groups[group];
      }
    }
    if (starts.isEmpty()) {
      starts.add(turns.get(0).time);
      weights.add(1.0);
    }
    Weights chances = Weights.of(weights.stream().mapToDouble(weight -> weight).toArray());
    return Posterior.of(
        "resampled",
        count(),
        horizon ->
            random -> {
              double start = starts.get(chances.pick(random));
              boolean holds =
                  random.uniform() < PERSISTS
                      || past.turns.get(past.index(start)).stopped
                          != past.turns.get(past.index(at)).stopped;
              double age = at - past.turns.get(past.index(at)).time;
              // Knowing nothing else, the present is a uniform point in its spell (Gott, 1993).
              return past.future(
                  at, start, holds ? age * (1 / random.uniform() - 1) : 0, horizon.length());
            },
        horizon -> past.future(at, starts.get(chances.heaviest()), 0, horizon.length()));
  }

  /**
   * The present state for {@code held} seconds, and then the past from a start on, over and over.
   */
  private NavigableMap<Double, Double> future(double at, double start, double held, double length) {
    NavigableMap<Double, Double> steps = new TreeMap<>();
    double lag = Math.max(HOUR, at - start);
    for (double lap = 0; lap <= length; lap += lag) {
      for (int i = index(start); i < turns.size(); i++) {
        double time = lap + Math.max(0, turns.get(i).time - start);
        if (time > length) {
          break;
        }
        steps.put(Math.max(held, time), turns.get(i).stopped ? 1.0 : 0.0);
      }
    }
    steps.putIfAbsent(0.0, turns.get(index(at)).stopped ? 1.0 : 0.0);
    return steps;
  }
}
