package dev.gemel.twin.internal.plant;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.SignalLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.event.Event;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The process values of one station, by machine. */
public final class SignalTracker extends Stateful<SignalTracker> {
  private static final int MAX_SENSORS = 5000;

  /** Log chances of a run of repeats, below which it is not used, and is reported. */
  private static final double DOUBTFUL = Math.log(0.01);

  private static final double STUCK = Math.log(1e-9);

  /** One signal of one machine. */
  private static final class Gauge extends Stateful<Gauge> {
    @Stored String server = "";
    @Stored String signal = "";
    @Stored double value;
    @Stored double time = Double.NaN;
    @Stored boolean stuck;
    @Stored Cadence cadence = new Cadence();
    @Stored RepeatDetector repeats = new RepeatDetector();

    boolean isSilent(double now) {
      return now - time > Cadence.SILENCE * cadence.usual();
    }
  }

  /** A signal over all machines. */
  private static final class Overall extends Stateful<Overall> {
    @Stored String signal = "";
    @Stored SignalLearner learner = new SignalLearner();
  }

  /** The one that was read last comes last. */
  @Stored private List<Gauge> gauges = new ArrayList<>();

  @Stored private List<Overall> overall = new ArrayList<>();

  /** Takes a reading. {@code before} gets it first, unless it is left out. */
  public void read(
      Event reading, double now, SensorFaults faults, Consumer<MachineObservation> before) {
    Gauge gauge = find(reading.server(), reading.sensor()).orElseGet(Gauge::new);
    String name = SensorFaults.name(reading.sensor(), reading.server());
    if (gauge.isSilent(now)) {
      faults.add(name, SensorFaults.Fault.SILENT);
    }
    double chance = gauge.repeats.logChance(reading.value());
    if (chance < STUCK && !gauge.stuck) {
      faults.add(name, SensorFaults.Fault.STUCK);
    }
    if (chance >= DOUBTFUL) {
      before.accept(
          new MachineObservation.SignalRead(reading.server(), reading.sensor(), reading.value()));
      overall(reading.sensor()).learner.observe(now, reading.value());
    }
    gauge.server = reading.server();
    gauge.signal = reading.sensor();
    gauge.stuck = chance < STUCK;
    gauge.cadence.add(now - gauge.time);
    gauge.value = reading.value();
    gauge.time = now;
    gauges.remove(gauge);
    gauges.add(gauge);
    gauges.subList(0, Math.max(0, gauges.size() - MAX_SENSORS)).clear();
  }

  private Overall overall(String signal) {
    for (Overall each : overall) {
      if (each.signal.equals(signal)) {
        return each;
      }
    }
    Overall added = new Overall();
    added.signal = signal;
    overall.add(added);
    return added;
  }

  private Optional<Gauge> find(String server, String signal) {
    return gauges.stream()
        .filter(it -> it.server.equals(server) && it.signal.equals(signal))
        .findFirst();
  }

  /** A machine's own values, or else the station's means. NaN where no sensor can be trusted. */
  public double[] values(String server, List<String> signals, double now) {
    double[] values = new double[signals.size()];
    for (int i = 0; i < values.length; i++) {
      String signal = signals.get(i);
      values[i] =
          find(server, signal)
              .map(Stream::of)
              .orElseGet(() -> gauges.stream().filter(it -> it.signal.equals(signal)))
              .filter(it -> !it.stuck && !it.isSilent(now))
              .mapToDouble(it -> it.value)
              .average()
              .orElse(Double.NaN);
    }
    return values;
  }

  /** The latest values by machine and signal. The machine that was read last comes last. */
  public Map<String, Map<String, Double>> latest() {
    Map<String, Map<String, Double>> latest = new LinkedHashMap<>();
    for (Gauge gauge : gauges) {
      Map<String, Double> own = requireNonNullElse(latest.remove(gauge.server), new TreeMap<>());
      own.put(gauge.signal, gauge.value);
      latest.put(gauge.server, own);
    }
    return latest;
  }

  /** How a signal will go on. */
  public Posterior<SignalLearner.SignalPath> posterior(String signal) {
    return overall.stream()
        .filter(each -> each.signal.equals(signal))
        .map(each -> each.learner)
        .findFirst()
        .orElseGet(SignalLearner::new)
        .posterior();
  }

  /** Reports those that are silent now. */
  public void conclude(double now, SensorFaults faults) {
    gauges.stream()
        .filter(gauge -> gauge.isSilent(now))
        .forEach(
            it -> faults.add(SensorFaults.name(it.signal, it.server), SensorFaults.Fault.SILENT));
  }
}
