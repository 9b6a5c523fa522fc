package dev.gemel.des.statistics;

/** A level that changes in steps, such as a queue's length, weighted by how long each step held. */
public final class TimeWeighted {
  private double start;
  private double changed;
  private double level;
  private double area;

  /** Starts at level 0 at this time. */
  public TimeWeighted(double start) {
    this.start = start;
    this.changed = start;
  }

  /** An independent copy. */
  public TimeWeighted(TimeWeighted other) {
    start = other.start;
    changed = other.changed;
    level = other.level;
    area = other.area;
  }

  /** The level is {@code newLevel} from {@code now} on. Time must not run back. */
  public void set(double now, double newLevel) {
    area = area(now);
    changed = now;
    level = newLevel;
  }

  public void add(double now, double change) {
    set(now, level + change);
  }

  public double level() {
    return level;
  }

  /** The integral of the level up to {@code now}. */
  public double area(double now) {
    return area + level * (now - changed);
  }

  /** The time average up to {@code now}; the level itself if no time has passed. */
  public double mean(double now) {
    return now > start ? area(now) / (now - start) : level;
  }

  /** Clears the integral and keeps the level. */
  public void reset(double now) {
    start = now;
    changed = now;
    area = 0;
  }
}
