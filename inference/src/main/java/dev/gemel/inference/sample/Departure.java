package dev.gemel.inference.sample;

import dev.gemel.des.internal.Internal;
import java.util.ArrayList;
import java.util.List;

/** A sign that a sample is not a series of independent draws from one plain distribution. */
@Internal
public sealed interface Departure {
  /** The values rise or fall with their position, with this rank correlation. */
  record Trend(double correlation, double pValue) implements Departure {}

  /** The values are larger or smaller from the one at {@code index} on. */
  record ChangePoint(int index, boolean rises, double pValue) implements Departure {}

  /** Each value resembles the one before, beyond any trend or change point. */
  record Autocorrelation(double correlation, double pValue) implements Departure {}

  /** The values gather around two places, with a valley between. */
  record TwoModes(double lower, double valley, double upper, boolean onLogScale)
      implements Departure {}

  /** Far more values equal this one than any value near it. */
  record Heap(double value, double share) implements Departure {}

  /** The values were sorted, so their order shows nothing. */
  record Sorted() implements Departure {}

  /** All that a sample shows. Plain independent values give a false alarm about once in 100. */
  static List<Departure> in(Sample sample) {
    Curve curve = Curve.of(sample);
    List<Departure> found = new ArrayList<>(Order.departures(sample, curve));
    Modes.two(sample, curve).ifPresent(found::add);
    Modes.heap(sample, curve).ifPresent(found::add);
    return List.copyOf(found);
  }
}
