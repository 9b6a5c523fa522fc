package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class MetersTest {
  @Test
  void seriesBeyondTheBoundAreCountedAndNoPercentileStandsAlone() {
    TwinState state = new Bench(StoredTwinTest.WORKS_TWIN).offer(StoredTwinTest.works(8)).state();
    Map<Meters.Id, Double> all = Meters.forecasts(state, Meters.MAX_FORECAST_SERIES);
    Map<Meters.Id, Double> few = Meters.forecasts(state, 8);
    assertThat(omitted(all)).isZero();
    assertThat(few.keySet())
        .filteredOn(id -> id.tags().toString().contains("percentile"))
        .hasSize(6);
    assertThat(omitted(few)).isEqualTo(all.size() - few.size()).isPositive();
  }

  private static double omitted(Map<Meters.Id, Double> series) {
    return series.entrySet().stream()
        .filter(each -> each.getKey().name().equals("gemel.series.omitted"))
        .findFirst()
        .orElseThrow()
        .getValue();
  }
}
