package dev.gemel.inference.internal.duration;

import dev.gemel.inference.sample.Bin;
import java.util.List;

/**
 * Durations that were observed before a learner starts, in seconds. Learning from them first is the
 * same as taking their posterior for the prior, in whichever family is learned.
 *
 * @param resolution the step to which they were rounded, or 0
 */
public record PriorObservations(List<Bin> bins, double resolution) {
  public static final PriorObservations NONE = new PriorObservations(List.of(), 0);

  double ended() {
    return bins.stream().filter(bin -> Double.isFinite(bin.high())).mapToDouble(Bin::count).sum();
  }

  void addTo(DurationHistogram histogram) {
    for (Bin bin : bins) {
      CensoredDuration duration =
          bin.low() == bin.high()
              ? CensoredDuration.ended(bin.low(), resolution)
              : new CensoredDuration(Math.max(0, bin.low()), bin.high());
      if (duration.value() > 0) {
        histogram.add(duration, bin.count());
      }
    }
  }
}
