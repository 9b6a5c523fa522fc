package dev.gemel.twin.forecast;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One metric at one station, for one source's entities or, if {@code source} is -1, for all. */
@Internal
public record StationMetric(String name, int station, int source, Metric metric) {

  /** Gives the totals of one source's entities at a station. */
  @FunctionalInterface
  public interface Books {
    Totals totals(int station, int source);
  }

  /** Everything that is measured in a model, under names such as {@code agents.mean_wait}. */
  public static List<StationMetric> all(Model model) {
    List<StationMetric> all = new ArrayList<>();
    int classes = model.sources().size() > 1 ? model.sources().size() : 0;
    for (int station = 0; station < model.stations().size(); station++) {
      for (int source = -1; source < classes; source++) {
        String owner =
            model.stations().get(station).name()
                + (source < 0 ? "" : "." + model.sources().get(source).name());
        for (Metric metric : Metric.values()) {
          if (metric == Metric.SERVICE_LEVEL
              && Double.isNaN(model.stations().get(station).rules().answerWithin())) {
            continue;
          }
          all.add(
              new StationMetric(
                  owner + "." + metric.name().toLowerCase(Locale.ROOT), station, source, metric));
        }
      }
    }
    return all;
  }

  /** The totals behind each of the measures. */
  public static Totals[] read(List<StationMetric> measures, int sources, Books books) {
    Totals[] totals = new Totals[measures.size()];
    for (int i = 0; i < totals.length; i++) {
      StationMetric measure = measures.get(i);
      boolean shared =
          i > 0
              && measures.get(i - 1).station == measure.station
              && measures.get(i - 1).source == measure.source;
      totals[i] = shared ? totals[i - 1] : measure.totals(sources, books);
    }
    return totals;
  }

  private Totals totals(int sources, Books books) {
    Totals sum = books.totals(station, Math.max(0, source));
    for (int other = 1; source < 0 && other < sources; other++) {
      sum = sum.with(books.totals(station, other));
    }
    return sum;
  }
}
