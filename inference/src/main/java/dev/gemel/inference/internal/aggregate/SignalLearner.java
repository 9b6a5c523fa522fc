package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.function.DoubleSupplier;

/**
 * A process value, such as a temperature. Its means over half hours are taken as an AR(1), fitted
 * by moments over about the last two weeks.
 */
public final class SignalLearner extends Stateful<SignalLearner> {
  private static final double KEPT = 1 - 1.0 / (14 * Slots.PER_DAY);

  /** A path over the steps of a horizon, and the variance of the readings around it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record SignalPath(double[] values, double variance) {}

  /** The half hour that is open, with the moments of its readings about the first of all. */
  @Stored private long slot;

  @Stored private double origin = Double.NaN;
  @Stored private double count;
  @Stored private double sum;
  @Stored private double squares;

  /** Over the closed half hours: their weight, and sums of means, squares, steps and spreads. */
  @Stored private double slots;

  @Stored private double means;
  @Stored private double meanSquares;
  @Stored private double stepSquares;
  @Stored private double variances;
  @Stored private double latest = Double.NaN;

  public void observe(double time, double value) {
    origin = Double.isNaN(origin) ? value : origin;
    if (Slots.containing(time) != slot) {
      close();
      slot = Slots.containing(time);
    }
    count++;
    sum += value - origin;
    squares += (value - origin) * (value - origin);
  }

  private void close() {
    if (count > 0) {
      double mean = sum / count;
      slots = KEPT * slots + 1;
      means = KEPT * means + mean;
      meanSquares = KEPT * meanSquares + mean * mean;
      stepSquares = KEPT * stepSquares + (Double.isNaN(latest) ? 0 : Math.pow(mean - latest, 2));
      variances = KEPT * variances + Math.max(0, squares / count - mean * mean);
      latest = mean;
      count = sum = squares = 0;
    }
  }

  /** Its paths are NaN if it has never been read. The estimate is the mean path. */
  public Posterior<SignalPath> posterior() {
    SignalLearner all = copy();
    all.close();
    return Posterior.of(
        "autoregression",
        (long) all.slots,
        horizon -> random -> all.path(horizon, random::normal),
        horizon -> all.path(horizon, () -> 0));
  }

  private SignalPath path(Horizon horizon, DoubleSupplier normal) {
    double mean = means / slots;
    double variance = Math.max(0, meanSquares / slots - mean * mean);
    double correlation = variance > 0 ? Math.max(0, 1 - stepSquares / slots / (2 * variance)) : 0;
    double[] path = horizon.starts();
    double before = Math.min(0, (slot + 1.0) * Slots.SECONDS - horizon.at());
    double deviation = latest - mean;
    for (int i = 0; i < path.length; i++) {
      double kept = Math.pow(correlation, (path[i] - before) / Slots.SECONDS);
      deviation = kept * deviation + Math.sqrt(variance * (1 - kept * kept)) * normal.getAsDouble();
      before = path[i];
      path[i] = origin + mean + deviation;
    }
    return new SignalPath(path, slots > 0 ? variances / slots : 0);
  }

  /** A signal that is held at one value. */
  public static Posterior<SignalPath> held(double value) {
    return Posterior.certain("constant", horizon -> new SignalPath(horizon.constant(value), 0));
  }
}
