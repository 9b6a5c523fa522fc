package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How long each station has been the bottleneck. At each moment that is the one whose unbroken
 * active period has lasted longest (Roser, Nakano and Tanaka, 2002). Stations that tie share it.
 */
@Internal
public final class ActivePeriods extends Stateful<ActivePeriods> {
  /** When each station's active period began; infinite if it is not active. */
  @Stored private double[] since;

  @Stored private double[] times;
  @Stored private double counted = Double.NaN;

  public ActivePeriods(int stations) {
    since = new double[stations];
    times = new double[stations];
    Arrays.fill(since, Double.POSITIVE_INFINITY);
  }

  /** A station is active from now on, or is not. Times never decrease. */
  public void set(int station, boolean active, double now) {
    if (active != isActive(station)) {
      countUntil(now);
      since[station] = active ? now : Double.POSITIVE_INFINITY;
    }
  }

  /** An active station has been so since an earlier time. */
  void backdate(int station, double time) {
    since[station] = isActive(station) ? time : since[station];
  }

  /** How long a station has been active; 0 if it is not. */
  public double activeFor(int station, double now) {
    return Math.max(0, now - since[station]);
  }

  /** The time for which a station has been the bottleneck. */
  public double time(int station, double now) {
    return times[station]
        + (isActive(station) && since[station] == earliest() ? shareSinceCounted(now) : 0);
  }

  /** Keeps the saved stations that have these indexes now; -1 stands for a new one. */
  public void renumber(int[] saved) {
    since =
        IntStream.of(saved).mapToDouble(i -> i < 0 ? Double.POSITIVE_INFINITY : since[i]).toArray();
    times = IntStream.of(saved).mapToDouble(i -> i < 0 ? 0 : times[i]).toArray();
  }

  private boolean isActive(int station) {
    return since[station] < Double.POSITIVE_INFINITY;
  }

  private void countUntil(double now) {
    double earliest = earliest();
    double share = shareSinceCounted(now);
    for (int station = 0; station < since.length; station++) {
      times[station] += isActive(station) && since[station] == earliest ? share : 0;
    }
    counted = now;
  }

  private double shareSinceCounted(double now) {
    double earliest = earliest();
    int tied = 0;
    for (double began : since) {
      tied += began == earliest ? 1 : 0;
    }
    return (now - counted) / tied;
  }

  private double earliest() {
    double earliest = Double.POSITIVE_INFINITY;
    for (double began : since) {
      earliest = Math.min(earliest, began);
    }
    return earliest;
  }
}
