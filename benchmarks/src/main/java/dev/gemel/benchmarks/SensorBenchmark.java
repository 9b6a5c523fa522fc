package dev.gemel.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.MachineMonitor;
import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The CPU time that twins take to learn from readings and to give their posteriors. */
public final class SensorBenchmark {
  private static final double DAY = 86_400;
  private static final double OPENING = 1_704_067_200;

  /** Each input is a mean in the plant, and is learned in its twin. */
  private static final String DESK =
      "sources: {calls: {arrivals: <80>}}, stations: {desk: {servers: 3, service: <180>}}";

  private static final String CENTRE =
      "sources: {calls: {arrivals: <4>}}, stations: {desk: {servers: 50, service: <180>}}";
  private static final String LINE =
      "sources: {parts: {arrivals: <60>, to: cut}}, stations: {cut: {servers: 1, service: <42>, to:"
          + " weld}, weld: {servers: 2, service: <90>, to: pack}, pack: {servers: 1, service:"
          + " <36>}}";
  private static final String MACHINE =
      "{servers: 1, queue_limit: 8, service: <40>, breakdowns: {up: <7200>, repair: <400>}";
  private static final String MACHINES =
      "sources: {parts: {arrivals: unlimited, to: fill}}, stations: {fill: "
          + MACHINE
          + ", to: cap}, cap: "
          + MACHINE
          + ", to: pack}, pack: "
          + MACHINE
          + "}}";

  /**
   * A plant, the seconds between its readings, and its sensors. Only the first station counts
   * arrivals.
   */
  private record Setup(String model, double every, List<String> sensors) {}

  private static final Map<String, Setup> SETUPS =
      Map.of(
          "machines", new Setup(MACHINES, 60, List.of("state", "completed")),
          "busy", new Setup(CENTRE, 120, List.of("arrivals", "completed", "present")),
          "counts", new Setup(CENTRE, 120, List.of("arrivals", "completed")),
          "levels", new Setup(DESK, 120, List.of("present")),
          "filter", new Setup(LINE, 120, List.of("arrivals", "completed")));

  private SensorBenchmark() {}

  /** The arguments are the name of a setup and the number of days. */
  public static void main(String[] arguments) {
    Setup setup = requireNonNull(SETUPS.get(arguments[0]), "no such setup");
    Model plant = model(setup.model.replaceAll("<(\\d+)>", "{exponential: {mean: $1s}}"));
    FlowRun run =
        new FlowRun(
            new Twin(plant).snapshot(Instant.ofEpochSecond((long) OPENING)).estimate(DAY), 1);
    MachineMonitor monitor = run.monitorMachines(new InitialState());
    Twin twin = new Twin(model(setup.model.replaceAll("<\\d+>", "learn")));
    List<String> stations = plant.stationNames();
    MachineState[] reported = new MachineState[stations.size()];
    double end = DAY * Double.parseDouble(arguments[1]);
    for (double time = 0, next = 0; time <= end; time = Math.min(next, run.nextEventTime())) {
      run.runUntil(time);
      for (int i = 0; i < stations.size(); i++) {
        for (MachineState state :
            setup.sensors.contains("state") ? MachineState.values() : new MachineState[0]) {
          if (monitor.servers(i, state) > 0 && state != reported[i]) {
            reported[i] = state;
            twin.offer(event(time, EventType.STATE, stations.get(i), state.label(), Double.NaN));
          }
        }
        for (String sensor : time == next ? setup.sensors : List.<String>of()) {
          Totals totals = run.totals(i);
          if (!sensor.equals("state") && (i == 0 || !sensor.equals("arrivals"))) {
            long value =
                (sensor.equals("completed") ? 0 : totals.arrivals())
                    + (sensor.equals("completed") ? 1 : sensor.equals("present") ? -1 : 0)
                        * totals.completed();
            twin.offer(event(time, EventType.READING, stations.get(i), sensor, (double) value));
          }
        }
      }
      next += time == next ? setup.every : 0;
    }
    report(arguments, twin.snapshot().inputs());
  }

  private static void report(String[] arguments, Map<String, InputSummary> inputs) {
    System.out.printf(
        Locale.ROOT,
        "%s, %s days: %.1f CPU seconds%n",
        arguments[0],
        arguments[1],
        (double) ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1000);
    inputs.forEach(
        (name, input) ->
            Optional.ofNullable(input.mean())
                .ifPresent(
                    mean ->
                        System.out.printf(
                            Locale.ROOT,
                            "  %s: %.1f to %.1f s%n",
                            name,
                            mean.quantile(0.05),
                            mean.quantile(0.95))));
  }

  private static Model model(String parts) {
    return ModelFile.parse(
            "{version: 1, name: plant, events: {counters: running}, " + parts + "}", "plant")
        .model();
  }

  private static Event event(
      double time, EventType type, String station, String sensor, double value) {
    return new Event(
        Event.micros(OPENING + time),
        false,
        type,
        "",
        station,
        "",
        "",
        sensor,
        value,
        "",
        Event.Origin.UNKNOWN);
  }
}
