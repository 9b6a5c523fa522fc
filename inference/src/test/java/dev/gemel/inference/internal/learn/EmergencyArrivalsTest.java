package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.DAY;
import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.junit.jupiter.api.Test;

/**
 * Hourly arrivals at an emergency department (University of Iowa Hospitals; Peterson's fastTS), if
 * -Dgemel.data names their folder. Like days are the last 20 of the same kind, weekday or weekend.
 */
class EmergencyArrivalsTest {
  private static final int DRAWS = 300;
  private static final int WEEKS = 4;

  @Test
  void theLastYearIsForecastAsWellAsByLikeDays() throws IOException {
    String data = System.getProperty("gemel.data", "");
    if (data.isEmpty()) {
      System.err.println(
          "Skipped the test on emergency-arrivals.csv: the property gemel.data names no folder.");
    }
    assumeTrue(!data.isEmpty());
    List<String> lines = Files.readAllLines(Path.of(data, "sensors", "emergency-arrivals.csv"));
    long first = LocalDate.parse(lines.get(1).substring(0, 10)).toEpochDay();
    double[] hours =
        lines.stream()
            .skip(1)
            .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
            .toArray();
    double[] days =
        IntStream.range(0, hours.length / 24)
            .mapToDouble(day -> StatUtils.sum(hours, 24 * day, 24))
            .toArray();

    RateLearner learner = new RateLearner(UTC, RateLearner.Gaps.UNKNOWN, null, 1);
    learner.begin(DAY * (double) first);
    RandomStream random = RandomStream.of(1);
    // For the next day and the last of four weeks: the twin's CRPS, that of like days, and
    // coverage.
    double[][] sums = new double[2][3];
    for (int day = 0; day < days.length - 7 * WEEKS; day++) {
      double now = DAY * (double) (first + day);
      if (day >= days.length - 7 * WEEKS - 365) {
        Function<RandomStream, TimeScaledDurations> paths =
            learner.posterior(now).sampler(new Horizon(now, 7 * WEEKS * DAY, UTC));
        List<double[]> rates =
            Stream.generate(() -> paths.apply(random).speed()).limit(DRAWS).toList();
        for (int i = 0; i < 2; i++) {
          int ahead = i * (7 * WEEKS - 1);
          Draws own =
              new Draws(
                  rates.stream()
                      .mapToDouble(
                          rate ->
                              Slots.SECONDS
                                  * StatUtils.sum(rate, ahead * Slots.PER_DAY, Slots.PER_DAY))
                      .map(mean -> PoissonSampler.of(random.source(), mean).sample())
                      .toArray());
          boolean weekend = Slots.weekday(first + day + ahead) >= 5;
          Draws like =
              new Draws(
                  IntStream.iterate(day - 1, past -> past - 1)
                      .filter(past -> (Slots.weekday(first + past) >= 5) == weekend)
                      .limit(20)
                      .mapToDouble(past -> days[past])
                      .toArray());
          sums[i][0] += own.crps(days[day + ahead]);
          sums[i][1] += like.crps(days[day + ahead]);
          sums[i][2] += own.covers(days[day + ahead], 0.9) ? 1 : 0;
        }
      }
      for (int hour = 0; hour < 24; hour++) {
        learner.count(now + hour * HOUR, now + (hour + 1) * HOUR, hours[24 * day + hour]);
      }
    }
    for (double[] sum : sums) {
      System.out.printf(
          Locale.ROOT,
          "%.3f of the CRPS of like days; covered %.3f%n",
          sum[0] / sum[1],
          sum[2] / 365);
    }
    assertThat(List.of(sums)).allSatisfy(sum -> assertThat(sum[0]).isLessThanOrEqualTo(sum[1]));
  }
}
