package dev.gemel.inference.internal.pattern;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Set;

/**
 * Cuts time, in seconds since the epoch, into the half hours of a zone's wall clock. Slots and days
 * are numbered from 1 January 1970.
 *
 * @param holidays the dates that are known not to follow the weekly pattern
 */
public record Slots(ZoneId zone, Set<LocalDate> holidays) {
  public static final int PER_DAY = 48;
  public static final int SECONDS = 86_400 / PER_DAY;

  public Slots(ZoneId zone) {
    this(zone, Set.of());
  }

  /** The slot that holds this time; a boundary belongs to the slot that it begins. */
  public long slot(double time) {
    return Math.floorDiv(local(time), SECONDS);
  }

  /** When the slot that holds this time ends. */
  public double end(double time) {
    return Math.floor(time) + SECONDS - Math.floorMod(local(time), SECONDS);
  }

  /** A time as the seconds that the wall clock has counted since 1970. */
  public double wallClock(double time) {
    return (double) local(time) + (time - Math.floor(time));
  }

  /** The slot that holds a time on the wall clock. */
  public static long containing(double wallClock) {
    return (long) Math.floor(wallClock / SECONDS);
  }

  /** The share of the wall clock's day that has passed at a time. */
  public double shareOfDay(double time) {
    return (Math.floorMod(local(time), 86_400) + (time - Math.floor(time))) / 86_400;
  }

  public static long day(long slot) {
    return Math.floorDiv(slot, PER_DAY);
  }

  /** 0 for Monday to 6 for Sunday. */
  public static int weekday(long day) {
    return Math.floorMod(day + 3, 7);
  }

  static int ofDay(long slot) {
    return Math.floorMod(slot, PER_DAY);
  }

  /**
   * The averages of a step function over {@code length} equal parts of its domain. It converts what
   * was stored under another number of slots.
   */
  static double[] regrid(double[] steps, int length) {
    if (steps.length == length) {
      return steps;
    }
    double[] averages = new double[length];
    for (int part = 0; part < steps.length * length; part++) {
      averages[part / steps.length] += steps[part / length] / steps.length;
    }
    return averages;
  }

  private long local(double time) {
    long second = (long) Math.floor(time);
    return second + zone.getRules().getOffset(Instant.ofEpochSecond(second)).getTotalSeconds();
  }
}
