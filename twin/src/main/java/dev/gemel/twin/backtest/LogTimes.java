package dev.gemel.twin.backtest;

import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.sensor.SensorCalibration;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * When a log's accepted events happened, in microseconds since the epoch and in order.
 *
 * @param cadence the usual time between its instants if it has readings and no entities; otherwise
 *     0
 * @param needsFilter whether its readings may take a filter with simulations
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
record LogTimes(long[] times, long cadence, boolean needsFilter) {
  /** So many usual intervals without a reading leave an outcome unknown. */
  private static final int SILENCE = 2;

  /** The instants that tell how its stations are sensed. */
  private static final int SURVEYED = 60;

  static LogTimes of(Model model, Iterable<Event> log) {
    LongStream.Builder accepted = LongStream.builder();
    Set<EventType> types = EnumSet.noneOf(EventType.class);
    List<List<Observation>> first = new ArrayList<>();
    Intake.inOrder(
        model,
        log,
        instant -> {
          for (Observation o : instant) {
            accepted.add(o.event().time());
            types.add(o.type());
          }
          if (first.size() < SURVEYED
              && instant.stream()
                  .anyMatch(o -> o.type() == EventType.READING || o.type() == EventType.STATE)) {
            first.add(instant);
          }
        });
    long[] times = accepted.build().toArray();
    boolean reads = types.contains(EventType.READING);
    return new LogTimes(
        times,
        reads && types.stream().noneMatch(EventType::concernsEntity) ? cadence(times) : 0,
        reads && SensorCalibration.needsFilter(model, first));
  }

  /** A high quantile of the gaps, since several sensors may report a moment apart. */
  private static long cadence(long[] times) {
    double[] gaps =
        IntStream.range(1, times.length)
            .mapToDouble(i -> (double) (times[i] - times[i - 1]))
            .filter(gap -> gap > 0)
            .toArray();
    return gaps.length == 0 ? 0 : (long) new Draws(gaps).quantile(0.85);
  }

  /** How many events came up to a time. */
  int before(long time) {
    int low = 0;
    int high = times.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      low = times[middle] <= time ? middle + 1 : low;
      high = times[middle] <= time ? high : middle;
    }
    return low;
  }

  /** Whether the state at a time is known: always, unless the readings had fallen silent. */
  boolean isObserved(long time) {
    return cadence == 0 || before(time) > before(time - SILENCE * cadence);
  }
}
