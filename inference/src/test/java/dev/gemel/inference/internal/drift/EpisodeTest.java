package dev.gemel.inference.internal.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.time.ZoneOffset;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A large departure that was over by the evening must not change the next day's forecast. */
class EpisodeTest {
  private static final Slots UTC = new Slots(ZoneOffset.UTC);
  private static final double HOUR = 3600;
  private static final double DAY = 24 * HOUR;
  private static final double SPAN = 600;
  private static final int DAYS = 30;

  /** The events that are expected in a span: 20 to 60 by day, and none at night. */
  private static double usual(double hour) {
    return hour < 8 || hour >= 20 ? 0 : 20 + 40 * Math.sin(Math.PI * (hour - 8) / 12);
  }

  @ParameterizedTest
  @CsvSource({"8, 0.5, 12", "8, 2, 12", "8, 2, 0.08", "10, 3, 8", "10, 3, 0.08", "13, 4, 0.2"})
  void theNextDayIsUsual(double from, double hours, double factor) {
    for (int seed = 0; seed < 2; seed++) {
      RandomStream random = RandomStream.of(seed);
      LevelLearner learner = new LevelLearner(UTC, 0, Math.log(20 / SPAN), 1, seed);
      for (double time = SPAN / 2; time < DAYS * DAY; time += SPAN) {
        double hour = time % DAY / HOUR;
        boolean episode = time > (DAYS - 1) * DAY && hour > from && hour < from + hours;
        double mean = usual(hour) * (episode ? factor : 1);
        int count = mean == 0 ? 0 : PoissonSampler.of(random.source(), mean).sample();
        learner.observe(time, SPAN, new PoissonCount(count, SPAN));
      }
      Function<RandomStream, LevelPath> paths =
          learner.paths(new Horizon(DAYS * DAY + 14 * HOUR, 0, UTC), 0, false);
      Draws ratios =
          new Draws(
              DoubleStream.generate(() -> paths.apply(random).levels()[0] * SPAN / usual(14))
                  .limit(400)
                  .toArray());
      // The pattern knows this half hour to about 1%.
      assertThat(ratios.quantile(0.05)).isGreaterThan(0.9);
      assertThat(ratios.quantile(0.95)).isLessThan(1.1);
    }
  }
}
