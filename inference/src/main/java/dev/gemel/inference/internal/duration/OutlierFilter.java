package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Withholds outliers: durations over ten times the longest recent one. When three of similar length
 * come close together, they are taken as real and are released.
 */
final class OutlierFilter extends Stateful<OutlierFilter> {
  private static final double OUTLIER_FACTOR = 10;
  static final int MIN_CLUSTER = 3;
  private static final int WINDOW = 500;

  private record Held(CensoredDuration duration, long number) {}

  @Stored private List<Held> held = new ArrayList<>();
  @Stored private double longest;
  @Stored private double longestBefore;
  @Stored private long seen;
  @Stored private long refused;

  /** Starts as if a duration of this length had just been accepted. */
  OutlierFilter(double longest) {

    this.longest = longest;
  }

  boolean isOutlier(double length) {
    return length > OUTLIER_FACTOR * Math.max(longest, longestBefore);
  }

  /** Accepts this duration, or withholds it, or releases it with the similar ones withheld. */
  void offer(CensoredDuration duration, Consumer<CensoredDuration> accepted) {
    if (++seen % WINDOW == 0) {
      longestBefore = longest;
      longest = 0;
    }
    if (isOutlier(duration.value())) {
      hold(duration).forEach(accepted);
    } else {
      longest = Math.max(longest, duration.value());
      accepted.accept(duration);
    }
  }

  /** Returns it with the similar outliers, once they are enough. */
  private List<CensoredDuration> hold(CensoredDuration duration) {
    refused++;
    held.removeIf(other -> other.number < seen - WINDOW);
    held.add(new Held(duration, seen));
    List<Held> similar =
        held.stream()
            .filter(
                other ->
                    Math.abs(Math.log(other.duration.value() / duration.value()))
                        < Math.log(OUTLIER_FACTOR))
            .toList();
    if (similar.size() < MIN_CLUSTER) {
      return List.of();
    }
    held.removeAll(similar);
    refused -= similar.size();
    longest = Math.max(longest, duration.value());
    return similar.stream().map(Held::duration).toList();
  }

  /** How many durations have been withheld and not released. */
  long refused() {
    return refused;
  }
}
