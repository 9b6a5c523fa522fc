package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.plant.RepeatDetector;
import dev.gemel.twin.internal.plant.SensorFaults;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;

/** Follows one sensor, and filters out the values that cannot be used. */
final class SensorTracker extends Stateful<SensorTracker> {
  private static final int RECENT_INTERVALS = 5;

  /** An interval longer than this multiple of the usual one is a gap. */
  private static final double GAP_FACTOR = 1.5;

  private static final double SILENT_INTERVALS = 10;
  private static final double BUSY_COUNT = 25;

  /** The log chance of a run of equal levels below which the sensor is stuck. */
  private static final double STUCK = Math.log(1e-7);

  private static final double FIRST_ROUND_SECONDS = 30;

  /** One count overrules the earlier gaps if its log-likelihood ratio is beyond this. */
  private static final double CONCLUSIVE_LOG_ODDS = 8;

  private static final int MAX_OUTLIERS_IN_A_ROW = 2;

  /** A counter that rises so often without falling is probably a running total. */
  private static final int RISES_OF_A_TOTAL = 30;

  @Stored Sensor sensor = new Sensor(0, SensorKind.WAITING, -1);
  @Stored private SensorAggregator parts = new SensorAggregator();

  /** Between its recent readings, the latest first. */
  @Stored private double[] intervals = {};

  /** The time and the value of the last reading. */
  @Stored private double last = Double.NaN;

  @Stored private double shown = Double.NaN;

  /** A moving average of the count per second, and a slowly decaying maximum of the values. */
  @Stored private double rate = Double.NaN;

  @Stored private double peak;

  /** The log odds that a count after a gap covers all of it, and not just the usual interval. */
  @Stored private double coversGaps = 1;

  @Stored("absurd")
  private int outliers;

  @Stored private int rises;

  @Stored(optional = true)
  private RepeatDetector repeats = new RepeatDetector();

  @Stored(optional = true)
  private boolean stuck;

  /** Whether it counts so many in an interval that simulating them would be slow. */
  boolean isBusy() {
    return sensor.kind().isCounter()
        && intervals.length == RECENT_INTERVALS
        && rate * intervals[0] >= BUSY_COUNT
        && rate * intervals[1] >= BUSY_COUNT;
  }

  /** Whether it has been silent for many of its intervals. */
  boolean isSilent(double now) {
    return intervals.length > 2
        && now - last > SILENT_INTERVALS * new Draws(intervals).quantile(0.5);
  }

  double lastValue() {
    return shown;
  }

  /**
   * Takes the values of some of its parts, and gives a reading once all have reported. With {@code
   * running}, a counter shows its total. {@code mayRest} says of a value whether it can last for
   * any time.
   */
  Optional<Reading> take(
      double time,
      Map<String, Double> values,
      boolean running,
      Consumer<Correction> flaws,
      SensorFaults faults,
      DoublePredicate mayRest) {
    boolean soon = time - last < (intervals.length == 0 ? FIRST_ROUND_SECONDS : intervals[0] / 4);
    OptionalDouble value = parts.take(values, sensor.kind(), running, soon);
    if (value.isEmpty()) {
      return Optional.empty();
    }
    String name = SensorFaults.name(sensor.kind().label(), "");
    if (isSilent(time)) {
      faults.add(name, SensorFaults.Fault.SILENT);
    }

    boolean wasStuck = stuck;
    stuck =
        !sensor.kind().isCounter()
            && repeats.logChance(value.getAsDouble()) < STUCK
            && !mayRest.test(value.getAsDouble());
    if (stuck && !wasStuck) {
      faults.add(name, SensorFaults.Fault.STUCK);
    }
    return Optional.of(read(time, value.getAsDouble(), running, flaws));
  }

  private Reading read(double time, double value, boolean running, Consumer<Correction> flaws) {
    boolean counts = sensor.kind().isCounter();
    double span = time - last;
    double usual = intervals.length == 0 ? span : new Draws(intervals).quantile(0.5);

    double stretch = counts && span > usual ? span / usual : 1;
    rises = value > shown ? rises + 1 : value < shown ? 0 : rises;
    if (counts && !running && rises == RISES_OF_A_TOTAL && value > 10 * (value - shown)) {
      flaws.accept(Correction.RUNNING_TOTAL);
    }
    outliers = intervals.length >= 2 && value / stretch > 10 * peak + 20 ? outliers + 1 : 0;
    Correction flaw =
        value < 0
            ? Correction.COUNTER_RESET
            : outliers > 0 && outliers <= MAX_OUTLIERS_IN_A_ROW
                ? Correction.ABSURD_READING
                : !running && stretch > GAP_FACTOR && !coversGap(value, span, usual)
                    ? Correction.READING_GAP
                    : null;
    if (flaw != null) {
      flaws.accept(flaw);
    }
    boolean usable = flaw == null && !stuck && !(counts && Double.isNaN(span));
    if (usable) {
      peak = Math.max(0.999 * peak, value / stretch);
      rate = Double.isNaN(rate) ? value / span : rate + (value - rate * span) / (span + 4 * usual);
    }
    Reading reading = new Reading(sensor, last, time, usable ? value : Double.NaN, usual);
    if (!Double.isNaN(span)) {
      intervals =
          DoubleStream.concat(DoubleStream.of(span), Arrays.stream(intervals))
              .limit(RECENT_INTERVALS)
              .toArray();
    }
    last = time;
    shown = value;
    return reading;
  }

  /**
   * Whether a count covers a whole gap (the sensor was silent) or only the usual interval (readings
   * were lost), by a Poisson likelihood ratio. Deciding on each count alone would keep the high
   * ones and drop the low, so the evidence accumulated over earlier gaps usually decides.
   */
  private boolean coversGap(double count, double span, double usual) {
    double odds = count * Math.log(span / usual) - (rate + 0.1 / usual) * (span - usual);
    boolean covers = Math.abs(odds) > CONCLUSIVE_LOG_ODDS ? odds > 0 : coversGaps > 0;
    if (!Double.isNaN(odds)) {
      double sum = coversGaps + Math.max(-3, Math.min(3, odds));
      coversGaps = Math.max(-CONCLUSIVE_LOG_ODDS, Math.min(CONCLUSIVE_LOG_ODDS, sum));
    }
    return covers;
  }
}
