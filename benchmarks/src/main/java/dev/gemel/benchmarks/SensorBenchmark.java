package dev.gemel.benchmarks;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The time that a twin takes to absorb each of ten days of readings, one every two minutes. */
public final class SensorBenchmark {
  private static final double EVERY = 120;
  private static final double DAY = 86_400;
  private static final double OPENING = 1_704_067_200;

  /** Each input is a mean in the plant, and is learned in its twin. */
  private static final String DESK =
      "{version: 1, name: desk, sources: {calls: {arrivals: <80>}}, stations: {desk: {servers: 3,"
          + " service: <180>}}}";

  private static final String LINE =
      "{version: 1, name: line, sources: {parts: {arrivals: <60>, to: cut}}, stations: {cut:"
          + " {servers: 1, service: <42>, to: weld}, weld: {servers: 2, service: <90>, to: pack},"
          + " pack: {servers: 1, service: <36>}}}";

  private SensorBenchmark() {}

  /** The argument is the number of days. */
  public static void main(String[] arguments) {
    int days = Integer.parseInt(arguments[0]);
    measure(DESK, days, false);
    measure(LINE, days, true);
  }

  private static void measure(String model, int days, boolean counters) {
    Model plant =
        ModelFile.parse(model.replaceAll("<(\\d+)>", "{exponential: {mean: $1s}}"), "plant")
            .model();
    FlowRun run =
        new FlowRun(
            new Twin(plant).snapshot(Instant.ofEpochSecond((long) OPENING)).estimate(DAY), 1);
    Twin twin =
        new Twin(
            ModelFile.parse(
                    model
                        .replace("name:", "events: {counters: running}, name:")
                        .replaceAll("<\\d+>", "learn"),
                    "twin")
                .model());
    for (int day = 1; day <= days; day++) {
      long began = System.nanoTime();
      for (double time = (day - 1) * DAY + EVERY; time <= day * DAY; time += EVERY) {
        run.runUntil(time);
        List<String> stations = plant.stationNames();
        if (counters) {
          twin.offer(reading(time, stations.get(0), "arrivals", run.totals(0).arrivals()));
          for (int i = 0; i < stations.size(); i++) {
            twin.offer(reading(time, stations.get(i), "completed", run.totals(i).completed()));
          }
        } else {
          twin.offer(
              reading(
                  time,
                  stations.get(0),
                  "present",
                  run.totals(0).arrivals() - run.totals(0).completed()));
        }
      }
      System.out.printf(
          Locale.ROOT,
          "%s, day %d: %.1f s%n",
          plant.name(),
          day,
          (double) (System.nanoTime() - began) / 1e9);
    }
    twin.snapshot()
        .inputs()
        .forEach(
            (name, input) ->
                Optional.ofNullable(input.mean())
                    .ifPresent(
                        mean ->
                            System.out.printf(
                                Locale.ROOT,
                                "%s: %.1f to %.1f s%n",
                                name,
                                mean.quantile(0.05),
                                mean.quantile(0.95))));
  }

  private static Event reading(double time, String station, String sensor, long value) {
    return new Event(
        Event.micros(OPENING + time),
        false,
        EventType.READING,
        "",
        station,
        "",
        "",
        sensor,
        (double) value,
        "",
        Event.Origin.UNKNOWN);
  }
}
