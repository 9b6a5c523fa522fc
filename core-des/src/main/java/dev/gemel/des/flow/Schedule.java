package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A value that changes in steps over a run. The first step starts at time 0; the last one lasts.
 */
public final class Schedule {
  private final double[] times;
  private final double[] values;

  private Schedule(double[] times, double[] values) {
    this.times = times;
    this.values = values;
  }

  public static Schedule constant(double value) {
    return steps(new double[] {0}, new double[] {value});
  }

  /** Each value holds from its time on. Steps that change nothing are merged. */
  public static Schedule steps(double[] times, double[] values) {
    if (times.length != values.length || times.length == 0 || times[0] != 0) {
      throw new IllegalArgumentException("a schedule needs one value for each time, from time 0");
    }
    double[] keptTimes = new double[times.length];
    double[] keptValues = new double[times.length];
    int kept = 0;
    for (int i = 0; i < times.length; i++) {
      if (!(values[i] >= 0)
          || Double.isInfinite(values[i])
          || (i > 0 && !(times[i] > times[i - 1]))) {
        throw new IllegalArgumentException(
            "times must rise and values be 0 or more, but found " + values[i] + " at " + times[i]);
      }
      if (i == 0 || values[i] != values[i - 1]) {
        keptTimes[kept] = times[i];
        keptValues[kept++] = values[i];
      }
    }
    return new Schedule(Arrays.copyOf(keptTimes, kept), Arrays.copyOf(keptValues, kept));
  }

  /** The same from values by their times. */
  @Internal
  public static Schedule steps(NavigableMap<Double, Double> values) {
    return steps(
        values.keySet().stream().mapToDouble(time -> time).toArray(),
        values.values().stream().mapToDouble(value -> value).toArray());
  }

  /** The same steps with each value changed. */
  public Schedule map(DoubleUnaryOperator change) {
    double[] changed = new double[values.length];
    for (int i = 0; i < changed.length; i++) {
      changed[i] = change.applyAsDouble(values[i]);
    }
    return steps(times, changed);
  }

  /** The same, but with another value until the first change. */
  public Schedule startingAt(double value) {
    double[] changed = values.clone();
    changed[0] = value;
    return steps(times, changed);
  }

  /** A function of this schedule and another at each time. */
  @Internal
  public Schedule combine(Schedule other, DoubleBinaryOperator function) {
    double[] changes =
        DoubleStream.concat(Arrays.stream(times), Arrays.stream(other.times))
            .distinct()
            .sorted()
            .toArray();
    double[] combined = new double[changes.length];
    for (int i = 0, own = 0, others = 0; i < changes.length; i++) {
      own = stepAt(changes[i], own);
      others = other.stepAt(changes[i], others);
      combined[i] = function.applyAsDouble(values[own], other.values[others]);
    }
    return steps(changes, combined);
  }

  /** When each step begins. */
  @Internal
  public double[] times() {
    return times.clone();
  }

  @Internal
  public double[] values() {
    return values.clone();
  }

  public double at(double time) {
    return values[stepAt(time, 0)];
  }

  /** The time average from 0 to {@code until}, which is above 0. */
  public double mean(double until) {
    return area(until) / until;
  }

  public double max() {
    return Arrays.stream(values).max().orElseThrow();
  }

  double area(double until) {
    double area = 0;
    for (int i = 0; i < times.length && times[i] < until; i++) {
      area += values[i] * (Math.min(until, end(i)) - times[i]);
    }
    return area;
  }

  /** The first time after this one at which the value changes; infinite if it never does. */
  public double nextChange(double time) {
    return end(stepAt(time, 0));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Schedule schedule
        && Arrays.equals(times, schedule.times)
        && Arrays.equals(values, schedule.values);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(times) + Arrays.hashCode(values);
  }

  /** The step that holds at {@code time}, searched from an earlier one. */
  int stepAt(double time, int from) {
    int step = from;
    while (step + 1 < times.length && times[step + 1] <= time) {
      step++;
    }
    return step;
  }

  double value(int step) {
    return values[step];
  }

  double end(int step) {
    return step + 1 < times.length ? times[step + 1] : Double.POSITIVE_INFINITY;
  }
}
