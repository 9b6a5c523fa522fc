package dev.gemel.twin.forecast;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.state.Saved;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What is expected of the log of an input's mean in each half hour of the next day, this one first.
 */
public final class Outlook {
  static final double SECONDS = 86_400;
  private static final int PATHS = 200;

  private final long observations;
  private final double[] centres;
  private final double[] spreads;

  private Outlook(long observations, double[] centres, double[] spreads) {
    this.observations = observations;
    this.centres = centres;
    this.spreads = spreads;
  }

  /**
   * Median and spread come from quantiles, so that the rare jumps in the paths do not widen them.
   */
  static Outlook of(Posterior<Paced> posterior, Horizon day, Slots slots) {
    double[] starts = day.starts();
    int[] steps =
        IntStream.range(0, starts.length)
            .filter(i -> i == 0 || slots.end(day.at() + starts[i - 1]) <= day.at() + starts[i])
            .toArray();
    double[][] logs = new double[steps.length][PATHS];
    Function<RandomStream, Paced> paths = posterior.sampler(day);
    RandomStream random = RandomStream.of(0);
    for (int path = 0; path < PATHS; path++) {
      Paced paced = paths.apply(random);
      double[] speed = paced.speed();
      double first = paced.meanAtStart() * speed[0];
      for (int i = 0; i < steps.length; i++) {
        logs[i][path] = Math.log(first / speed[steps[i]]);
      }
    }
    List<Draws> draws = Arrays.stream(logs).map(Draws::new).toList();
    return new Outlook(
        posterior.observations(),
        draws.stream().mapToDouble(each -> each.quantile(0.5)).toArray(),
        draws.stream()
            .mapToDouble(each -> (each.quantile(0.84) - each.quantile(0.16)) / 2)
            .toArray());
  }

  /** How many the posterior rests on. */
  public long observations() {
    return observations;
  }

  public int halfHours() {
    return centres.length;
  }

  public double centre(int halfHour) {
    return centres[halfHour];
  }

  /** It stands for a standard deviation. */
  public double spread(int halfHour) {
    return spreads[halfHour];
  }

  public Saved save() {
    return new Saved()
        .put("observations", observations)
        .put("centres", centres)
        .put("spreads", spreads);
  }

  public static Outlook restore(Saved saved) {
    return new Outlook(
        saved.whole("observations"), saved.numbers("centres"), saved.numbers("spreads"));
  }
}
