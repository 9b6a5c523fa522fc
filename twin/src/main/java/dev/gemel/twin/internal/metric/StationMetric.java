package dev.gemel.twin.internal.metric;

import dev.gemel.des.flow.Totals;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;

/** One metric at one station, for one source's entities or, if {@code source} is -1, for all. */
public record StationMetric(String name, int station, int source, MetricDefinition<Totals> metric) {
  /** Gives the totals of one source's entities at a station. */
  @FunctionalInterface
  public interface Accumulators {
    Totals totals(int station, int source);
  }

  /** All those of a model, under names such as {@code agents.mean_wait}. */
  public static List<StationMetric> all(Model model) {
    return all(model, true);
  }

  /** The same, perhaps without those of single classes. */
  public static List<StationMetric> all(Model model, boolean ofClasses) {
    List<StationMetric> all = new ArrayList<>();
    int classes = ofClasses && model.sources().size() > 1 ? model.sources().size() : 0;
    for (int station = 0; station < model.stations().size(); station++) {
      StationSpec spec = model.stations().get(station);
      for (int source = -1; source < classes; source++) {
        String prefix = model.input(spec, source, "");
        for (MetricDefinition<Totals> metric : Metrics.OF_STATION) {
          if (metric.appliesTo.test(spec)) {
            all.add(new StationMetric(prefix + metric.key, station, source, metric));
          }
        }
      }
    }
    return all;
  }

  /** The totals behind each of the metrics. */
  public static Totals[] read(List<StationMetric> metrics, int sources, Accumulators from) {
    Totals[] totals = new Totals[metrics.size()];
    for (int i = 0; i < totals.length; i++) {
      StationMetric metric = metrics.get(i);
      boolean shared =
          i > 0
              && metrics.get(i - 1).station == metric.station
              && metrics.get(i - 1).source == metric.source;
      totals[i] = shared ? totals[i - 1] : metric.totals(sources, from);
    }
    return totals;
  }

  private Totals totals(int sources, Accumulators from) {
    Totals sum = from.totals(station, Math.max(0, source));
    for (int other = 1; source < 0 && other < sources; other++) {
      sum = sum.with(from.totals(station, other));
    }
    return sum;
  }
}
