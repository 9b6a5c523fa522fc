package dev.gemel.connectors.internal.sample;

import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The samples in a file.
 *
 * @param name what the values are, for people
 * @param unit ms, s, m, h or d, if the values are known to be durations
 * @param groups one with an empty name, unless a column divides the rows
 */
public record SampleData(String name, @Nullable String unit, List<Group> groups) {
  /**
   * One sample.
   *
   * @param place says where the observation with an index is: its time if known, or else its row
   * @param profile if the sample is the gaps between arrivals
   * @param moment shows a time of the profile
   */
  public record Group(
      String name,
      Sample sample,
      IntFunction<String> place,
      @Nullable RateProfile profile,
      DoubleFunction<String> moment) {}

  /** With the values taken as rounded to this step; 0 takes them as exact. */
  public SampleData roundedTo(double step) {
    return new SampleData(
        name,
        unit,
        groups.stream()
            .map(
                group ->
                    new Group(
                        group.name,
                        group.sample.roundedTo(step),
                        group.place,
                        group.profile,
                        group.moment))
            .toList());
  }
}
