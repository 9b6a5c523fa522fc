package dev.gemel.des.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class StatisticsTest {
  @Test
  void talliesValuesAndWeighsLevelsByTime() {
    Tally tally = Tally.of(1, 2, 3, 4);
    assertThat(tally.count()).isEqualTo(4);
    assertThat(tally.sum()).isEqualTo(10);
    assertThat(tally.variance()).isCloseTo(5.0 / 3, within(1e-12));
    assertThat(List.of(tally.min(), tally.mean(), tally.max())).containsExactly(1.0, 2.5, 4.0);

    TimeWeighted level = new TimeWeighted(0);
    level.set(0, 1);
    level.set(2, 2);
    level.set(3, 3);
    level.set(5, 4);
    assertThat(level.area(8)).isEqualTo(22);
    assertThat(level.mean(8)).isEqualTo(2.75);
  }

  @Test
  void aResetKeepsTheLevel() {
    TimeWeighted busy = new TimeWeighted(0);
    busy.set(5, 1);
    busy.reset(10);
    busy.set(15, 0);
    assertThat(busy.mean(20)).isEqualTo(0.5);
  }

  @Test
  void varianceSurvivesALargeOffset() {
    assertThat(Tally.of(1e9 + 1, 1e9 + 2, 1e9 + 3).variance()).isCloseTo(1, within(1e-6));
  }
}
