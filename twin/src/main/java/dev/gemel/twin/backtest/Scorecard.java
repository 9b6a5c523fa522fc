package dev.gemel.twin.backtest;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.StationMetric;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Scores all forecasters on the same windows. */
final class Scorecard {
  private final List<StationMetric> measures;
  private final Actuals actuals;
  private final List<Map<Forecaster, Score>> rows = new ArrayList<>();
  private final boolean[] occurred;
  private final RandomStream ties = RandomStream.of(0);
  private int windows;

  Scorecard(List<StationMetric> measures, Actuals actuals) {
    this.measures = measures;
    this.actuals = actuals;
    measures.forEach(measure -> rows.add(new EnumMap<>(Forecaster.class)));
    occurred = new boolean[measures.size()];
  }

  /**
   * Closed hours are easy for all and would flatter the coverage. Only the past says which they
   * are.
   */
  boolean canScore(BaselineForecasts rivals) {
    return rivals.haveEnoughHistory()
        && IntStream.range(0, measures.size())
            .anyMatch(
                i ->
                    showsActivity(measures.get(i))
                        && rivals.history(actuals, i).quantile(0.75) > 0);
  }

  /** Arrivals do, and where nobody counts them, whatever the sensors show. */
  private boolean showsActivity(StationMetric measure) {
    return measure.metric() == Metric.ARRIVALS
        || !actuals.isObserved(new StationMetric("", measure.station(), -1, Metric.ARRIVALS));
  }

  void add(long start, Forecast twin, Forecast frozen, BaselineForecasts rivals) {
    windows++;
    for (int i = 0; i < measures.size(); i++) {
      double actual = actuals.window(start)[i];
      occurred[i] |= actual != 0;
      for (Forecaster forecaster : Forecaster.values()) {
        Draws draws =
            switch (forecaster) {
              case GEMEL -> twin.metric(measures.get(i).name()).draws();
              case FROZEN -> frozen.metric(measures.get(i).name()).draws();
              case HISTORY -> rivals.history(actuals, i);
              case AR1 -> rivals.autoregression(actuals, i);
            };
        rows.get(i).computeIfAbsent(forecaster, key -> new Score()).add(draws, actual, ties);
      }
    }
  }

  int windows() {
    return windows;
  }

  Map<String, Map<Forecaster, Score>> scores() {
    Map<String, Map<Forecaster, Score>> scores = new LinkedHashMap<>();
    for (int i = 0; i < measures.size(); i++) {
      if (occurred[i] && actuals.isObserved(measures.get(i))) {
        scores.put(measures.get(i).name(), rows.get(i));
      }
    }
    return scores;
  }
}
