package dev.gemel.twin.backtest;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.StationMetric;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Scores all forecasters on the same windows. */
final class Scorecard {
  private final List<StationMetric> measures;
  private final List<String> names;
  private final Actuals actuals;
  private final List<Map<Forecaster, Score>> rows = new ArrayList<>();
  private final boolean[] occurred;
  private final RandomStream ties = RandomStream.of(0);
  private int windows;

  Scorecard(List<StationMetric> measures, Actuals actuals) {
    this.measures = measures;
    this.actuals = actuals;
    names = actuals.names();
    names.forEach(name -> rows.add(new EnumMap<>(Forecaster.class)));
    occurred = new boolean[names.size()];
  }

  /** Closed hours are not scored, since they inflate coverage. History alone identifies them. */
  boolean canScore(BaselineForecasts baselines) {
    return baselines.haveEnoughHistory()
        && IntStream.range(0, names.size())
            .anyMatch(
                i ->
                    (i < measures.size()
                            ? showsActivity(measures.get(i))
                            : actuals.isOfMachines(i) && actuals.isObserved(i))
                        && baselines.history(actuals, i).quantile(0.75) > 0);
  }

  /** Activity is judged by arrivals or, where those are not observed, by any metric. */
  private boolean showsActivity(StationMetric measure) {
    return measure.metric() == Metrics.ARRIVALS
        || !actuals.isObserved(new StationMetric("", measure.station(), -1, Metrics.ARRIVALS));
  }

  void add(
      long start,
      Forecast twin,
      Forecast uncorrected,
      Forecast frozen,
      BaselineForecasts baselines) {
    windows++;
    for (int i = 0; i < names.size(); i++) {
      double actual = actuals.window(start)[i];
      occurred[i] |= actual != 0;
      for (Forecaster forecaster : Forecaster.values()) {
        Draws draws =
            switch (forecaster) {
              case GEMEL -> twin.metric(names.get(i)).draws();
              case FROZEN -> frozen.metric(names.get(i)).draws();
              case HISTORY -> baselines.history(actuals, i);
              case ANALOGS -> baselines.analogs(actuals, i);
              case UNCORRECTED -> uncorrected.metric(names.get(i)).draws();
              case PERSISTENCE -> baselines.persistence(actuals, i);
              case AR1 -> baselines.autoregression(actuals, i);
            };
        rows.get(i).computeIfAbsent(forecaster, key -> new Score()).add(start, draws, actual, ties);
      }
    }
  }

  int windows() {
    return windows;
  }

  Map<String, Map<Forecaster, Score>> scores() {
    Map<String, Map<Forecaster, Score>> scores = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      if (occurred[i] && actuals.isObserved(i)) {
        scores.put(names.get(i), rows.get(i));
      }
    }
    return scores;
  }
}
