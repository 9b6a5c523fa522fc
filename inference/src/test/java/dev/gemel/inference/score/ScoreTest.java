package dev.gemel.inference.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScoreTest {
  @Test
  void crpsIsTheFairEstimator() {
    assertThat(new Draws(0, 2).crps(1)).isZero();
    RandomStream random = RandomStream.of(1);
    // For a standard normal forecast of 0 the score is (sqrt(2) - 1) / sqrt(pi), however few draws.
    Tally tally = new Tally();
    for (int i = 0; i < 20_000; i++) {
      tally.add(new Draws(random.normal(), random.normal(), random.normal()).crps(0));
    }
    assertThat(tally.mean())
        .isCloseTo((Math.sqrt(2) - 1) / Math.sqrt(Math.PI), within(4.5 * tally.standardError()));
  }

  @Test
  void quantilesInterpolate() {
    Draws draws = new Draws(40, 10, 30, 20);
    assertThat(draws.quantile(0.5)).isEqualTo(25);
    assertThat(draws.quantile(0.05)).isCloseTo(11.5, within(1e-12));
    assertThat(draws.covers(11, 0.9)).isFalse();
    assertThat(draws.values()).containsExactly(40, 10, 30, 20);
  }

  @Test
  void pitIsUniformEvenForCounts() {
    RandomStream random = RandomStream.of(2);
    int n = 20_000;
    int[] fifths = new int[5];
    for (int i = 0; i < n; i++) {
      Draws draws = new Draws(DoubleStream.generate(() -> random.below(3)).limit(7).toArray());
      fifths[(int) (5 * draws.pit(random.below(3), random.uniform()))]++;
    }
    for (int count : fifths) {
      assertThat((double) count).isCloseTo(0.2 * n, within(4.5 * Math.sqrt(0.16 * n)));
    }
  }

  @Test
  void theSplitRecoversBothVariancesFromUnevenGroups() {
    RandomStream random = RandomStream.of(3);
    Tally aleatory = new Tally();
    Tally epistemic = new Tally();
    for (int trial = 0; trial < 2000; trial++) {
      double[] effects = DoubleStream.generate(() -> 2 * random.normal()).limit(26).toArray();
      VarianceSplit split =
          VarianceSplit.of(
              new Draws(
                  IntStream.range(0, 102)
                      .mapToDouble(i -> effects[i / 4] + 3 * random.normal())
                      .toArray()),
              4);
      aleatory.add(split.aleatory());
      epistemic.add(split.epistemic());
    }
    assertThat(aleatory.mean()).isCloseTo(9, within(4.5 * aleatory.standardError()));
    assertThat(epistemic.mean()).isCloseTo(4, within(4.5 * epistemic.standardError()));
  }
}
