package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.degradation.WearLearner;
import dev.gemel.inference.internal.degradation.WearPath;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.WearSpec;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/** Cuts each machine's readings of its wear into lives, which the fleet's model learns from. */
final class FleetWearLearner extends InputLearner {
  private static final int MAX_MACHINES = 2000;

  /** A failure after this share of the way to the threshold is put down to wear. */
  private static final double WORN = 0.7;

  /** With no repair, two readings must have fallen back by this share of the whole way. */
  private static final double REPLACED = 0.3;

  /**
   * A machine's present life. Times are on its clock.
   *
   * @param repaired when it was repaired, if it has not been read since; otherwise NaN
   * @param fallen when it last read as if it were new; NaN if its last reading did not
   */
  private record Life(
      String server, WearPath path, double origin, double repaired, double fallen) {}

  private final InputId<WearLearner.Lives> id;
  private final WearSpec wear;
  private final StationSpec spec;

  @Stored private WearLearner fleet;

  /** The one that was read last comes last. */
  @Stored private KeyedRecords<Life> lives = new KeyedRecords<>(Life.class, Life::server);

  private boolean wornOut;

  FleetWearLearner(Model model, InputId<WearLearner.Lives> id, WearSpec wear) {
    super(
        model,
        id,
        wear.signal()
            + " "
            + CheckpointCompatibility.fingerprint(DoubleStream.of(wear.failsAt()))
            + CheckpointCompatibility.terms(wear.life(), model)
            + model.stations().get(id.owner()).machines().runningClock());
    this.id = id;
    this.wear = wear;
    spec = model.stations().get(id.owner());
    fleet = new WearLearner(wear.failsAt(), wear.life().prior());
  }

  @Override
  public void machineObserved(MachineObservation observation, double now, StationMirror station) {
    if (observation instanceof MachineObservation.SignalRead read
        && read.signal().equals(wear.signal())
        && !isDown(read.server(), now, station)) {
      read(read.server(), station.availability().clock(read.server(), now), read.value());
    } else if (observation instanceof MachineObservation.Failed failure) {
      wornOut = find(failure.server()).filter(this::isWorn).isPresent();
    } else if (observation instanceof MachineObservation.Repaired repair) {
      find(repair.server())
          .ifPresent(
              it ->
                  lives.put(
                      new Life(
                          it.server,
                          it.path,
                          it.origin,
                          station.availability().clock(it.server, now),
                          Double.NaN)));
    }
  }

  @Override
  public boolean explainsFailure() {
    return wornOut;
  }

  private boolean isDown(String server, double now, StationMirror station) {
    return station.availability().down(now).stream()
        .anyMatch(
            outage ->
                outage.server().equals(server)
                    || (spec.mostServers() == 1
                        && (outage.server().isEmpty() || server.isEmpty())));
  }

  /** An event that names no machine means the one that was read last. */
  private Optional<Life> find(String server) {
    return Optional.ofNullable(lives.get(server))
        .or(
            () ->
                lives.all().stream()
                    .filter(it -> server.isEmpty() || it.server.isEmpty())
                    .reduce((first, last) -> last));
  }

  /** What is left of the way to the threshold at a reading, as a share of that at the first. */
  private double wayLeft(WearPath path, double value) {
    return (wear.failsAt() - value) / (wear.failsAt() - path.values()[0]);
  }

  private boolean isWorn(Life life) {
    return wayLeft(life.path, life.path.last()) <= 1 - WORN;
  }

  private void read(String server, double clock, double value) {
    Life life = lives.remove(server);
    if (life == null) {
      life = new Life(server, WearPath.empty(false), clock, Double.NaN, Double.NaN);
    } else {
      // One wild reading must not make the next look like a new machine's.
      double[] values = life.path.values();
      double before =
          Math.max(
              wayLeft(life.path, life.path.last()),
              wayLeft(life.path, values[Math.max(0, values.length - 2)]));
      double fall = wayLeft(life.path, value) - before;
      boolean repaired = !Double.isNaN(life.repaired);
      boolean fallen = fall > (1 - before) / 2 && (repaired || fall > REPLACED);
      if (fallen && (repaired || !Double.isNaN(life.fallen))) {
        fleet.finish(life.path);
        life =
            new Life(
                server,
                WearPath.empty(true),
                repaired ? life.repaired : life.fallen,
                Double.NaN,
                Double.NaN);
      } else if (fallen || clock - life.origin <= life.path.lastAge() || before < -REPLACED) {
        // A machine that has not aged has not worn, and one far past the threshold is out of the
        // model.
        lives.put(
            new Life(server, life.path, life.origin, Double.NaN, fallen ? clock : Double.NaN));
        return;
      }
    }
    lives.put(
        new Life(
            server,
            life.path.with(clock - life.origin, value),
            life.origin,
            Double.NaN,
            Double.NaN));
    lives.limit(MAX_MACHINES);
    fleet.read(() -> lives.all().stream().map(Life::path).toList());
  }

  /** Of more machines than the station has servers, those that were read last are in use. */
  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    StationMirror station = mirror.station(id.owner());
    Map<String, WearLearner.InUse> inUse = new TreeMap<>();
    int former = spec.servers() instanceof Learned ? 0 : lives.size() - spec.mostServers();
    for (Life life : lives.all()) {
      boolean repaired = !Double.isNaN(life.repaired) || isDown(life.server, at, station);
      if (former-- > 0 || (repaired && (isWorn(life) || !spec.timings().containsKey(Phase.UP)))) {
        fleet.finish(life.path);
      } else {
        inUse.put(
            life.server,
            new WearLearner.InUse(
                life.path, station.availability().clock(life.server, at) - life.origin));
      }
    }
    into.put(id, fleet.posterior(inUse));
  }

  @Override
  public void effectiveSizes(Map<String, Double> into) {
    into.put(name(), fleet.effectiveSize());
  }
}
