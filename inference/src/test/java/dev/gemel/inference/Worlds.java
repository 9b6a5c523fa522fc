package dev.gemel.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.time.ZoneOffset;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What the tests of learners share. */
public final class Worlds {
  public static final Slots UTC = new Slots(ZoneOffset.UTC);
  public static final double HOUR = 3600;
  public static final double DAY = 86_400;

  /** A Monday, at midnight. */
  public static final double START = 4 * DAY;

  private Worlds() {}

  /** Draws of some value of a posterior over the hour after a time. */
  public static <T> Draws draws(Posterior<T> posterior, double at, ToDoubleFunction<T> value) {
    Function<RandomStream, T> sampler = posterior.sampler(new Horizon(at, HOUR, UTC));
    RandomStream random = RandomStream.of(99);
    return new Draws(
        IntStream.range(0, 2000)
            .mapToDouble(i -> value.applyAsDouble(sampler.apply(random)))
            .toArray());
  }

  /** The median lies within this relative error of the truth, and the 99.8% interval holds it. */
  public static void assertNear(Draws draws, double truth, double relativeError) {
    assertThat(draws.quantile(0.5)).isCloseTo(truth, withinPercentage(100 * relativeError));
    assertThat(truth).isBetween(draws.quantile(0.001), draws.quantile(0.999));
  }
}
