package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.aggregate.IntensityLearner;
import dev.gemel.inference.internal.aggregate.SignalLearner;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.survival.WorkClock;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.Model;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.util.MathArrays;

/**
 * Learns a hazard of failure that depends on signals, and not on age: proportional hazards with a
 * constant baseline. Its posterior replaces that of single times between failures.
 */
final class HazardLearner extends InputLearner {
  private static final double GUESS = 1.0 / 86_400;
  private static final int MAX_MACHINES = 5000;

  /** A machine's clock when its exposure was last counted. */
  private record Counted(String server, double clock, boolean failed) {}

  private final InputId<TimeScaledDurations> id;
  private final List<String> signals;

  @Stored private IntensityLearner hazard;

  @Stored
  private KeyedRecords<Counted> machines = new KeyedRecords<>(Counted.class, Counted::server);

  HazardLearner(Model model, InputId<TimeScaledDurations> id, Learned learn, MachineSpec spec) {
    super(
        model,
        id,
        CheckpointCompatibility.terms(learn, model) + spec.hazardSignals() + spec.runningClock());
    this.id = id;
    signals = spec.hazardSignals();
    // Failures are too rare to forget any.
    hazard = new IntensityLearner(model.slots(), false, learn.prior(), signals.size());
  }

  @Override
  String key() {
    return "hazard";
  }

  @Override
  public void machineObserved(MachineObservation observation, double now, StationMirror station) {
    if (observation instanceof MachineObservation.SignalRead read
        && signals.contains(read.signal())) {
      Counted before = machines.get(read.server());
      count(read.server(), 0, before != null && before.failed, now, station);
    } else if (observation instanceof MachineObservation.Failed failure) {
      String server = sensed(failure.server());
      count(server, 1, !server.isEmpty(), now, station);
    } else if (observation instanceof MachineObservation.Repaired repair) {
      count(sensed(repair.server()), 0, false, now, station);
    }
  }

  /** The name under which a machine's signals come: its own, the only one there is, or none. */
  private String sensed(String server) {
    return machines.get(server) != null
        ? server
        : machines.size() == 1 ? requireNonNull(machines.oldest()).server : server;
  }

  private void count(
      String server, int failures, boolean failed, double now, StationMirror station) {
    Counted before = machines.get(server);
    double clock = station.availability().clock(server, now);
    boolean all = server.isEmpty() && !station.states().reportsStates();
    double exposure =
        before == null || before.failed
            ? 0
            : Math.max(0, clock - before.clock) * (all ? station.machines().up().size() : 1);
    if (before != null && exposure + failures > 0) {
      hazard.observe(now, now, failures, exposure, station.signals().values(server, signals, now));
    }
    machines.put(new Counted(server, clock, failed));
    machines.limit(MAX_MACHINES);
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    if (hazard.exposure() > 0 && mirror.station(id.owner()).availability().isReported()) {
      Posterior<Intensity> rates = hazard.posterior(at, 1, 1, GUESS);
      into.putBySignals(
          id,
          under ->
              rates
                  .with(
                      SignalPaths.of(
                          signals,
                          under.stations().get(id.owner()).machines(),
                          mirror.station(id.owner())),
                      Map::entry)
                  .map((horizon, drawn) -> durations(horizon, drawn.getKey(), drawn.getValue())),
          List.of());
    }
  }

  /** Exponential at the first step's hazard, on a clock that follows the hazard from there. */
  private TimeScaledDurations durations(
      Horizon horizon, Intensity rate, List<SignalLearner.SignalPath> paths) {
    double[] hazards = rate.given(paths);
    double[] times = MathArrays.concatenate(horizon.starts(), new double[] {horizon.length() + 1});
    return new TimeScaledDurations(
        new Exponential(1 / hazards[0]),
        horizon.constant(1),
        new TimeScaledDurations.Dependence(
            null,
            new WorkClock(times, MathArrays.scale(1 / hazards[0], hazards)),
            SignalPaths.effects(signals, rate, 1)));
  }
}
