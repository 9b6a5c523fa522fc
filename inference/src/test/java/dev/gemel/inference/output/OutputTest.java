package dev.gemel.inference.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutputTest {
  private final RandomStream random = RandomStream.of(1);

  private double[] normal(int count, double mean, double sd) {
    return DoubleStream.generate(() -> random.normal(mean, sd)).limit(count).toArray();
  }

  /** The values are those of SciPy's ttest_ind, ttest_rel and binomtest. */
  @Test
  void intervalsMatchAReference() {
    double[] a = {19.1, 22.4, 20.7, 25.3, 18.2, 21.9};
    double[] b = {17.0, 21.1, 15.2, 26.8, 12.4, 19.5};
    assertThat(Interval.welch(a, b, 0.95).low()).isCloseTo(-2.788696, within(1e-5));
    assertThat(Interval.paired(a, b, 0.9).high()).isCloseTo(4.851090, within(1e-5));
    assertThat(Interval.ofShare(90, 100, 0.95).low()).isCloseTo(0.825634, within(1e-5));
  }

  @Test
  void aQuantileLiesBetweenTheOrderStatisticsOfTheTables() {
    double[] ranks = IntStream.rangeClosed(1, 100).asDoubleStream().toArray();
    assertThat(Interval.ofQuantile(ranks, 0.5, 0.95)).isEqualTo(new Interval(50.5, 40, 61));
    assertThat(Interval.ofQuantile(ranks, 0.99, 0.95).high()).isInfinite();
  }

  @Test
  void mserCutsWhereABruteForceSearchDoes() {
    double[] series =
        IntStream.range(0, 600)
            .mapToDouble(i -> 20 * Math.exp(-i / 30.0) + random.normal())
            .toArray();
    double[] means =
        IntStream.range(0, 120)
            .mapToDouble(i -> Arrays.stream(series, 5 * i, 5 * i + 5).average().orElseThrow())
            .toArray();
    int best =
        Collections.min(
            IntStream.range(0, 60).boxed().toList(),
            Comparator.comparingDouble(
                d ->
                    new Draws(Arrays.copyOfRange(means, d, 120)).variance()
                        * (119 - d)
                        / Math.pow(120 - d, 2)));
    assertThat(WarmUp.mser5(series)).hasValue(5 * best);
    assertThat(5 * best).isBetween(60, 200);
    assertThat(WarmUp.mser5(IntStream.range(0, 600).asDoubleStream().toArray())).isEmpty();
    assertThat(WarmUp.welch(new double[] {1, 2, 6, 4, 7, 1}, 2)).containsExactly(1, 3, 4, 4);
  }

  @Test
  void poolingCoversTheMeanAndTheSpreadBetweenReplications() {
    int trials = 200;
    int means = 0;
    int spreads = 0;
    for (int trial = 0; trial < trials; trial++) {
      Pooled pooled =
          Pooled.of(
              Stream.generate(() -> normal(5, random.normal(10, 2), 3))
                  .limit(30)
                  .toArray(double[][]::new),
              trial);
      means += pooled.mean().covers(10, 0.9) ? 1 : 0;
      spreads += pooled.between().covers(2, 0.9) ? 1 : 0;
    }
    assertThat(List.of(means, spreads))
        .allSatisfy(
            hits ->
                assertThat((double) hits / trials)
                    .isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / trials))));
    assertThat(Pooled.of(new double[][] {{4, 4}, {4, 4}, {4, 4}}, 1).next().sd()).isZero();
  }

  /** The hardest case: every rival trails by exactly the indifference. */
  @ParameterizedTest
  @CsvSource({"2, 0, 0.95", "5, 0, 0.9", "10, 3, 0.95"})
  void selectionIsRightAsOftenAsPromisedAtTheIndifferenceLimit(
      int rivals, double shared, double confidence) {
    int trials = 2000;
    int right = 0;
    for (int trial = 0; trial < trials; trial++) {
      Supplier<double[]> round =
          () -> {
            double common = shared * random.normal();
            return IntStream.range(0, rivals)
                .mapToDouble(i -> common + random.normal(i == 1 ? 0 : 0.5, 1 + i % 2))
                .toArray();
          };
      List<double[]> first = Stream.generate(round).limit(20).toList();
      KimNelson selection =
          new KimNelson(
              IntStream.range(0, rivals)
                  .mapToObj(i -> first.stream().mapToDouble(values -> values[i]).toArray())
                  .toArray(double[][]::new),
              0.5,
              confidence);
      while (!selection.isDecided()) {
        double[] values = round.get();
        selection.observe(i -> values[i]);
      }
      right += selection.leader() == 1 ? 1 : 0;
    }
    System.out.printf(
        "selection among %d at %.2f: right in %d of %d%n", rivals, confidence, right, trials);
    assertThat((double) right / trials)
        .isBetween(confidence - 3 * Math.sqrt(confidence * (1 - confidence) / trials), 0.999);
  }

  @Test
  void theChanceOfBeingBestIncludesTheDoubtAboutTheInputs() {
    double[] a = normal(8000, 0, 1);
    double[] b = new double[8000];
    for (int draw = 0; draw < 2000; draw++) {
      System.arraycopy(normal(4, random.normal(1, 2), 1), 0, b, 4 * draw, 4);
    }
    // Its true mean is N(1, 2²) above the other's, which has a standard error of about 0.01 here.
    assertThat(BestChances.of(List.of(a, b), 4, 1)[1]).isCloseTo(0.3085, within(0.035));
    assertThat(BestChances.of(List.of(a, b), 1, 1)).containsExactly(1, 0);
    assertThat(BestChances.of(List.of(b, a, a), 1, 1)).containsExactly(0, 0.5, 0.5);
  }

  /** The rival trails by 1 with a standard error of 0.05, while the loser is far noisier. */
  @Test
  void theChanceOfBeingBestAllowsForUnequalRuns() {
    double[] best = normal(400, 0, 5);
    double[] loser = MathArrays.ebeAdd(best, normal(400, 300, 250));
    double[] rival = MathArrays.ebeAdd(Arrays.copyOf(best, 100), normal(100, 1, 0.5));
    assertThat(BestChances.of(List.of(loser, best, rival), 1, 1)[1]).isGreaterThan(0.999);
  }
}
