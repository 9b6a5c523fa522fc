package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** Follows one sensor, and tells which of its values can be used. */
final class SensorTracker {
  private static final int INTERVALS = 5;
  private static final double GAP = 1.5;
  private static final double FIRST_ROUND_SECONDS = 30;

  /** One count outweighs what earlier gaps have shown if its log odds are beyond this. */
  private static final double CONCLUSIVE = 8;

  private static final int ABSURD_IN_A_ROW = 2;
  private static final int RISES_OF_A_TOTAL = 30;

  /** The latest first. The array is never changed. */
  private double[] intervals = {};

  private final SensorAggregator parts;
  private double last = Double.NaN;
  private double shown = Double.NaN;
  private double rate = Double.NaN;
  private double peak;

  /** The log odds that a count after a gap covers all of it, and not just the usual interval. */
  private double coversGaps = 1;

  private int absurd;
  private int rises;

  SensorTracker() {
    parts = new SensorAggregator();
  }

  SensorTracker(SensorTracker other) {
    parts = new SensorAggregator(other.parts);
    intervals = other.intervals;
    last = other.last;
    shown = other.shown;
    rate = other.rate;
    peak = other.peak;
    coversGaps = other.coversGaps;
    absurd = other.absurd;
    rises = other.rises;
  }

  /** The value that it last showed. */
  double shown() {
    return shown;
  }

  /**
   * Takes the values of some of its parts, and gives a reading once all have reported. With {@code
   * running}, a counter shows its total. {@code mend} hears of flaws.
   */
  Optional<Reading> take(
      Sensor sensor,
      double time,
      Map<String, Double> values,
      boolean running,
      Consumer<Correction> mend) {
    OptionalDouble value =
        parts.take(
            values,
            sensor.kind().isCounter(),
            running,
            time - last < (intervals.length == 0 ? FIRST_ROUND_SECONDS : intervals[0] / 4));
    return value.isEmpty()
        ? Optional.empty()
        : Optional.of(read(sensor, time, value.getAsDouble(), running, mend));
  }

  private Reading read(
      Sensor sensor, double time, double value, boolean running, Consumer<Correction> mend) {
    boolean counts = sensor.kind().isCounter();
    double span = time - last;
    double usual = intervals.length == 0 ? span : new Draws(intervals).quantile(0.5);

    double stretch = counts && span > usual ? span / usual : 1;
    rises = value > shown ? rises + 1 : value < shown ? 0 : rises;
    if (counts && !running && rises == RISES_OF_A_TOTAL && value > 10 * (value - shown)) {
      mend.accept(Correction.RUNNING_TOTAL);
    }
    absurd = intervals.length >= 2 && value / stretch > 10 * peak + 20 ? absurd + 1 : 0;
    Correction flaw =
        value < 0
            ? Correction.COUNTER_RESET
            : absurd > 0 && absurd <= ABSURD_IN_A_ROW
                ? Correction.ABSURD_READING
                : !running && stretch > GAP && !coversGap(value, span, usual)
                    ? Correction.READING_GAP
                    : null;
    if (flaw != null) {
      mend.accept(flaw);
    }
    boolean usable = flaw == null && !(counts && Double.isNaN(span));
    if (usable) {
      peak = Math.max(0.999 * peak, value / stretch);
      rate = Double.isNaN(rate) ? value / span : rate + (value - rate * span) / (span + 4 * usual);
    }
    Reading reading = new Reading(sensor, last, time, usable ? value : Double.NaN, usual);
    if (!Double.isNaN(span)) {
      intervals =
          DoubleStream.concat(DoubleStream.of(span), Arrays.stream(intervals))
              .limit(INTERVALS)
              .toArray();
    }
    last = time;
    shown = value;
    return reading;
  }

  /**
   * The sensor may have kept silent, or its readings may have been lost. To let each count decide
   * would keep the high ones and drop the low, so the earlier gaps do.
   */
  private boolean coversGap(double count, double span, double usual) {
    double odds = count * Math.log(span / usual) - (rate + 0.1 / usual) * (span - usual);
    boolean covers = Math.abs(odds) > CONCLUSIVE ? odds > 0 : coversGaps > 0;
    if (!Double.isNaN(odds)) {
      coversGaps =
          Math.max(-CONCLUSIVE, Math.min(CONCLUSIVE, coversGaps + Math.max(-3, Math.min(3, odds))));
    }
    return covers;
  }

  Saved save() {
    return new Saved()
        .put("parts", parts.save())
        .put("intervals", intervals)
        .put("last", last)
        .put("shown", shown)
        .put("rate", rate)
        .put("peak", peak)
        .put("covers_gaps", coversGaps)
        .put("absurd", absurd)
        .put("rises", rises);
  }

  SensorTracker(Saved saved) {
    parts = new SensorAggregator(saved.part("parts"));
    intervals = saved.numbers("intervals");
    last = saved.number("last");
    shown = saved.number("shown");
    rate = saved.number("rate");
    peak = saved.number("peak");
    coversGaps = saved.number("covers_gaps");
    absurd = saved.integer("absurd");
    rises = saved.integer("rises");
  }
}
