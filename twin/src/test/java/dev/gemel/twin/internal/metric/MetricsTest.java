package dev.gemel.twin.internal.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Totals;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MetricsTest {
  private static Totals totals(Random random) {
    int left = random.nextInt(3);
    return new Totals(
        random.nextInt(9),
        random.nextInt(9),
        random.nextInt(9),
        random.nextInt(9),
        left,
        random.nextInt(left + 1),
        left * random.nextDouble(),
        random.nextDouble(),
        random.nextDouble(),
        random.nextInt(3));
  }

  @Test
  void theDefinitionsAgreeWithThePublicMetricsOfTheEngine() {
    Random random = new Random(1);
    for (Metric metric : Metric.values()) {
      MetricDefinition<Totals> definition =
          Metrics.OF_STATION.stream()
              .filter(each -> each.key.equalsIgnoreCase(metric.name()))
              .findFirst()
              .orElseThrow();
      for (int i = 0; i < 200; i++) {
        Totals totals = totals(random);
        assertThat(definition.of(totals, 60))
            .as("%s of %s", metric, totals)
            .isEqualTo(metric.of(totals, 60));
      }
    }
  }

  @Test
  void theTermsOfTwoPartsPoolToTheValueOfTheWhole() {
    Totals half = new Totals(5, 4, 1, 2, 4, 3, 50, 70, 20, 40);
    Totals whole = new Totals(9, 8, 1, 3, 9, 4, 90, 100, 70, 120);
    for (MetricDefinition<Totals> metric : Metrics.OF_STATION) {
      MetricDefinition.Term first = metric.term(half, 20, 60);
      MetricDefinition.Term second = metric.term(whole.since(half), 40, 60);
      assertThat((first.sum() + second.sum()) / (first.weight() + second.weight()))
          .as(metric.key)
          .isCloseTo(metric.of(whole, 60), within(1e-12));
    }
  }

  @Test
  void aUnitIsFoundByTheEndOfAName() {
    assertThat(Metrics.unit("system.vip.time_in_system")).isEqualTo(Unit.SECONDS);
    assertThat(Metrics.unit("desk.utilization")).isEqualTo(Unit.SHARE);
    assertThat(Metrics.unit("mean_wait.arrivals")).isEqualTo(Unit.COUNT);
  }
}
