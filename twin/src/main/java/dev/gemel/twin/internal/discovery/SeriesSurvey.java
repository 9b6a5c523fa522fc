package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.Map;

/** The statistics of one sensor's readings. */
public final class SeriesSurvey {
  private static final int ENOUGH = 5;

  private final Map<String, Double> last = new HashMap<>();
  private long count;
  private long rises;
  private long falls;
  private double sum;
  private double risen;
  private double squaredSteps;
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;
  private boolean whole = true;

  /** Takes one machine's reading, and returns by how much it has risen. */
  double add(String server, double value) {
    double step = value - requireNonNullElse(last.put(server, value), value);
    count++;
    rises += step > 0 ? 1 : 0;
    falls += step < 0 ? 1 : 0;
    sum += value;
    risen += Math.max(0, step);
    squaredSteps += step * step;
    least = Math.min(least, value);
    most = Math.max(most, value);
    whole &= value == Math.rint(value);
    return Math.max(0, step);
  }

  /** Whether it only rises, but for a few resets. */
  public boolean isRunningTotal() {
    return rises >= ENOUGH && 10 * falls < rises;
  }

  /** Whether it scatters from one reading to the next as counts do, and more than a level does. */
  public boolean scattersLikeCounts() {
    return squaredSteps > 1.5 * sum;
  }

  public boolean isWhole() {
    return whole && least >= 0;
  }

  public boolean isConstant() {
    return least == most;
  }

  public double most() {
    return most;
  }

  /** All that it has counted, as a counter. */
  public double total(boolean running) {
    return running ? risen : sum;
  }

  public long count() {
    return count;
  }
}
