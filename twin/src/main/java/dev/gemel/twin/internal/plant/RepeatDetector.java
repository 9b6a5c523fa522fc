package dev.gemel.twin.internal.plant;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;

/** Tells when a sensor has repeated one value more often than its past makes believable. */
public final class RepeatDetector extends Stateful<RepeatDetector> {
  private static final int ENOUGH = 10;

  @Stored private double last = Double.NaN;
  @Stored private double readings;
  @Stored private double repeats;
  @Stored private long run;

  /**
   * Takes a value, and returns the log of the chance of a run of repeats as long as the present.
   */
  public double logChance(double value) {
    double logRepeat = Math.log((repeats + 1) / (readings + 2));
    if (value == last) {
      run++;
    } else {
      // A run that was not believed says nothing of how often the sensor repeats itself.
      double counted = readings < ENOUGH ? (double) run : Math.min((double) run, -7 / logRepeat);
      readings += counted + 1;
      repeats += counted;
      run = 0;
    }
    last = value;
    return readings < ENOUGH ? 0 : (double) run * logRepeat;
  }
}
