package dev.gemel.inference.sample;

import dev.gemel.des.internal.Internal;
import java.util.ArrayList;
import java.util.List;

/** A sign that a sample is not a series of independent draws from one unimodal distribution. */
@Internal
public sealed interface IidViolation {
  /** The values rise or fall with their position, with this rank correlation. */
  record Trend(double correlation, double pValue) implements IidViolation {}

  /** The values are larger or smaller from the one at {@code index} on. */
  record ChangePoint(int index, boolean rises, double pValue) implements IidViolation {}

  /** Each value resembles the one before, beyond any trend or change point. */
  record Autocorrelation(double correlation, double pValue) implements IidViolation {}

  /** The density has two modes, with a valley between. */
  record TwoModes(double lower, double valley, double upper, boolean onLogScale)
      implements IidViolation {}

  /** Far more values equal this one than any value near it. */
  record Heap(double value, double share) implements IidViolation {}

  /** The values were sorted, so their order shows nothing. */
  record Sorted() implements IidViolation {}

  /**
   * All violations found in a sample. Independent, identically distributed values give a false
   * alarm about once in 100.
   */
  static List<IidViolation> in(Sample sample) {
    SurvivalCurve curve = SurvivalCurve.of(sample);
    List<IidViolation> found = new ArrayList<>(OrderTests.departures(sample, curve));
    Modes.two(sample, curve).ifPresent(found::add);
    Modes.heap(sample, curve).ifPresent(found::add);
    return List.copyOf(found);
  }
}
