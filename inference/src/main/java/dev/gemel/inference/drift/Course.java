package dev.gemel.inference.drift;

/** A level in each step of a horizon, and how much its log rises with each unit of pressure. */
public final class Course {
  private final double[] levels;
  private final double response;

  /** Takes the array over. */
  public Course(double[] levels, double response) {
    this.levels = levels;
    this.response = response;
  }

  /** The levels under no pressure. */
  public double[] levels() {
    return levels.clone();
  }

  public double response() {
    return response;
  }
}
