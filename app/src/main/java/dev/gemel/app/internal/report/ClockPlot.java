package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.experiment.RosterRequest;
import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Plots a number for each period against the wall clock. */
final class ClockPlot {
  private ClockPlot() {}

  /** {@code reference} is drawn as a line over the bars. */
  static Plot of(
      String label, ZonedDateTime from, double period, double[] bars, double[] reference) {
    double first = from.toLocalTime().toSecondOfDay() / 3600.0;
    double[] edges =
        IntStream.rangeClosed(0, bars.length).mapToDouble(i -> first + i * period / 3600).toArray();
    double span = edges[bars.length] - first;
    double step =
        DoubleStream.of(0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168)
            .filter(hours -> span / hours <= 7)
            .findFirst()
            .orElse(168 * Math.ceil(span / 168 / 7));
    DateTimeFormatter format =
        DateTimeFormatter.ofPattern(
            step < 12 ? "HH:mm" : step < 24 ? "EEE HH:mm" : "EEE d", Locale.ENGLISH);
    Map<Double, String> ticks = new TreeMap<>();
    for (double hour = Math.ceil(first / step) * step; hour <= first + span; hour += step) {
      ticks.put(hour, format.format(from.plusSeconds(Math.round(3600 * (hour - first)))));
    }
    return new Plot(
            label,
            Axis.spanning("from " + RosterRequest.label(from, 0), edges),
            Axis.around(label, bars, reference, new double[] {0}).fromZero())
        .labelled(ticks)
        .bars(edges, bars)
        .reference(
            IntStream.range(0, 2 * reference.length).mapToDouble(i -> edges[(i + 1) / 2]).toArray(),
            IntStream.range(0, 2 * reference.length).mapToDouble(i -> reference[i / 2]).toArray());
  }
}
