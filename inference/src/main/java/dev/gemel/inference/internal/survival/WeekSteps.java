package dev.gemel.inference.internal.survival;

import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The half hours of a period: their bounds, and the place of each in the week. */
final class WeekSteps {
  static final int WEEK = 7 * Slots.PER_DAY;

  final double[] times;
  final int[] places;

  WeekSteps(Slots slots, double from, double until) {
    times =
        DoubleStream.iterate(
                slots.end(from) - Slots.SECONDS,
                time -> time <= until + 2 * Slots.SECONDS,
                slots::end)
            .toArray();
    places =
        Arrays.stream(times, 0, times.length - 1)
            .mapToLong(slots::slot)
            .mapToInt(
                slot ->
                    Slots.weekday(Slots.day(slot)) * Slots.PER_DAY
                        + Math.floorMod(slot, Slots.PER_DAY))
            .toArray();
  }

  int at(double time) {
    return Math.max(0, Math.min(places.length - 1, WorkClock.lastBelow(times, time)));
  }

  double[] byPlace(double[] byStep) {
    double[] sums = new double[WEEK];
    for (int step = 0; step < places.length; step++) {
      sums[places[step]] += byStep[step];
    }
    return sums;
  }

  double[] byStep(double[] week) {
    return Arrays.stream(places).mapToDouble(place -> week[place]).toArray();
  }

  WorkClock clock(double[] week) {
    return new WorkClock(times, byStep(week));
  }
}
