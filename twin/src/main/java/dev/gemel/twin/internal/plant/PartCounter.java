package dev.gemel.twin.internal.plant;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Completions;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.plant.SensorFaults.Fault;
import dev.gemel.twin.model.SensorNames;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The counters of one machine, or of all a station's machines together if its name is empty. */
final class PartCounter extends Stateful<PartCounter> {
  /** More parts than this, made while no machine ran, contradict the states. */
  private static final double MAX_WHILE_STANDING = 5;

  private static final double GAP_FACTOR = 1.5;

  /** The sums over the machines that it counts for. See {@link MachineRecord}. */
  record Meter(double running, double variance, long changes, long doubts, int machines) {
    static final Meter NONE = new Meter(0, 0, 0, 0, 0);

    Meter plus(Meter other) {
      return new Meter(
          running + other.running,
          variance + other.variance,
          changes + other.changes,
          doubts + other.doubts,
          machines + other.machines);
    }
  }

  @Stored String server = "";

  /** The last value of each sensor, and of each sensor for each class. */
  @Stored private Map<String, Double> shown = new LinkedHashMap<>();

  @Stored private double last = Double.NaN;
  @Stored private Meter meter = Meter.NONE;
  @Stored private Cadence cadence = new Cadence();
  @Stored private CountFilter filter = new CountFilter();

  /** Parts that were counted while no machine ran; -1 if one has run in the last interval. */
  @Stored private double whileStanding = -1;

  /** All that it has counted, and what had been made when the scrap was last read. */
  @Stored double made;

  @Stored double madeAtScrap;

  // Of the current instant.
  double parts;
  double scrapped;
  boolean readsScrap;
  String product = "";
  int source;
  private double largest;
  private boolean readsParts;
  private boolean reset;

  /** Whether it counts parts, and not only scrap. */
  boolean countsParts() {
    return shown.containsKey(SensorNames.COMPLETED) || shown.containsKey(SensorNames.GOOD);
  }

  /** Takes one reading of an instant. With {@code totals}, counters show running totals. */
  void read(Observation o, boolean totals) {
    String sensor = o.event().sensor();
    double value = o.event().value();
    Double any = shown.put(sensor, value);
    Double own = shown.put(sensor + " " + o.source(), value);
    double increment = any == null ? 0 : totals ? rise(value, any, own) : value;
    reset |= increment < 0;
    increment = Math.max(0, increment);
    boolean whole = shown.containsKey(SensorNames.COMPLETED);
    if (sensor.equals(SensorNames.SCRAPPED)) {
      scrapped += increment;
      readsScrap = true;
    } else if (sensor.equals(SensorNames.GOOD)
        && whole
        && !shown.containsKey(SensorNames.SCRAPPED)) {
      scrapped -= increment;
      readsScrap = true;
    } else if (whole
        && shown.containsKey(SensorNames.GOOD)
        && !shown.containsKey(SensorNames.SCRAPPED)) {
      scrapped += increment;
    }
    if (whole ? sensor.equals(SensorNames.COMPLETED) : countsParts()) {
      parts += increment;
      readsParts = true;
    }
    if (increment > largest || product.isEmpty()) {
      largest = increment;
      product = o.event().source();
      source = Math.max(0, o.source());
    }
  }

  /** One total may go on through all classes, or each class may have its own. */
  private double rise(double value, double ofAny, @Nullable Double ofClass) {
    boolean apart = value < ofAny || readsParts;
    if (ofClass == null) {
      return apart ? 0 : value - ofAny;
    }
    return value - (apart || (ofClass > ofAny && ofClass <= value) ? ofClass : ofAny);
  }

  /**
   * Closes the interval that the readings of this instant end, and returns what can be learned from
   * it. {@code contradicted} is run if the machines said that they stood while parts were made.
   */
  Optional<Completions> close(
      double now, Meter current, boolean totals, SensorFaults faults, Runnable contradicted) {
    if (!readsParts) {
      return Optional.empty();
    }
    double span = now - last;
    double running = current.running - meter.running;
    Completions interval =
        new Completions(
            last,
            now,
            parts,
            running,
            current.variance - meter.variance,
            current.machines,
            new double[0]);
    Fault fault = fault(span, current);
    if (fault != null) {
      faults.add(
          SensorFaults.name(fault == Fault.FLAPPING ? "" : SensorNames.COMPLETED, server), fault);
    }
    double before = whileStanding;
    whileStanding =
        running > 0 || current.doubts != meter.doubts ? -1 : before < 0 ? 0 : before + parts;
    if (whileStanding > MAX_WHILE_STANDING && before <= MAX_WHILE_STANDING) {
      contradicted.run();
    }
    // After a gap, a count since the last reading may cover only the last interval.
    boolean partial =
        !totals
            && span > GAP_FACTOR * cadence.usual()
            && cadence.isRegular()
            && parts < 0.7 * filter.expected(running);
    boolean usable =
        span > 0
            && fault == null
            && !partial
            && current.doubts == meter.doubts
            && whileStanding <= MAX_WHILE_STANDING;
    parts = fault == Fault.ABSURD ? 0 : parts;
    made += parts;
    cadence.add(span);
    last = now;
    meter = current;
    if (!usable) {
      filter.discard();
      return Optional.empty();
    }
    return filter.add(
        interval, () -> faults.add(SensorFaults.name(SensorNames.COMPLETED, server), Fault.STUCK));
  }

  private @Nullable Fault fault(double span, Meter current) {
    if (reset) {
      return Fault.RESET;
    } else if (filter.isAbsurd(parts, span * current.machines)) {
      return Fault.ABSURD;
    } else if (isSilent(current)) {
      return Fault.SILENT;
    }
    return (double) (current.changes - meter.changes)
            > 6 * parts + 10.0 * current.machines + span / 60
        ? Fault.FLAPPING
        : null;
  }

  /** A counter may rest while its machines do. */
  boolean isSilent(Meter current) {
    return current.running - meter.running
        > Math.max(1, current.machines) * 2 * Cadence.SILENCE * cadence.usual();
  }

  void endInstant() {
    parts = scrapped = largest = 0;
    readsParts = readsScrap = reset = false;
    product = "";
  }
}
