package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What makes a station's servers machines, beyond their up and repair times.
 *
 * @param machines how many there are, if planned stops may keep all from duty; otherwise 0
 * @param runningClock whether they age and wear only while they run
 * @param scrap the chance that a finished part is scrapped
 * @param setupChance below 1, the chance of a set-up before a service, whatever the rules say
 * @param maintained the names of those that stand still to be made new, or {@link #ALL}
 */
@Internal
public record Machinery(
    int machines,
    boolean runningClock,
    @Nullable Wear wear,
    @Nullable Schedule scrap,
    @Nullable ShortStops shortStops,
    double setupChance,
    Set<String> maintained) {
  public static final String ALL = "all";
  public static final Machinery NONE = new Machinery(0, false, null, null, null, 1, Set.of());

  Machinery withoutWear() {
    return new Machinery(machines, false, null, scrap, shortStops, setupChance, Set.of());
  }

  /** The time until a machine wears out: a new one, and those that are known by name. */
  public record Wear(Distribution life, Map<String, ToDoubleFunction<RandomStream>> remaining) {}

  /** Stops that come as a Poisson process in running time, and have exponential lengths. */
  public record ShortStops(Schedule rate, double meanLength) {
    /** What they add to some work that begins now. */
    double delay(double work, double now, RandomStream random) {
      double expected = Math.min(1e6, rate.at(now) * work);
      int count = 0;
      for (double left = expected - random.exponential(); left > 0; left -= random.exponential()) {
        count++;
      }
      return count == 0 ? 0 : meanLength * random.gamma(count);
    }
  }
}
