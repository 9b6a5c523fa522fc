package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.mirror.StationSensors;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Learns from readings where no entity is seen: directly where they allow it, and otherwise by the
 * filter of a block. It costs nothing until there is one.
 */
public final class SensorCalibration {
  private final Model model;
  private List<BlockFilter> blocks = List.of();
  private List<DirectStation> direct = List.of();
  private long version = -1;

  /** The stations that have reported states, and failures. */
  private final BitSet reporting;

  /** Of the current instant. */
  private final Map<Sensor, Reading> readings = new HashMap<>();

  public SensorCalibration(Model model) {
    this.model = model;
    reporting = new BitSet();
  }

  /** An independent copy, between instants. */
  public SensorCalibration(SensorCalibration other) {
    model = other.model;
    blocks = other.blocks.stream().map(BlockFilter::copy).toList();
    direct = other.direct.stream().map(DirectStation::copy).toList();
    version = other.version;
    reporting = (BitSet) other.reporting.clone();
  }

  /** Whether the sensors that these instants show leave some station to a filter's simulations. */
  public static boolean needsFilter(Model model, List<List<Observation>> instants) {
    Mirror mirror = new Mirror(model);
    instants.forEach(instant -> mirror.apply(instant, MirrorListener.IGNORED));
    SensorCalibration arranged = new SensorCalibration(model);
    arranged.arrange(mirror);
    return !arranged.blocks.isEmpty();
  }

  public void note(Reading reading) {
    readings.put(reading.sensor(), reading);
  }

  /** An entity has finished at a seen station. */
  public void departed(int station, int source, double time) {
    for (int i = 0; i < blocks.size(); i++) {
      blocks.get(i).departed(station, source, time);
    }
  }

  /**
   * Closes an instant that the mirror has had. {@code counted} receives each count that is of one
   * source's arrivals alone, and {@code listener} what stations show directly.
   */
  public void settle(
      List<Observation> instant,
      Mirror mirror,
      ObjIntConsumer<Reading> counted,
      MirrorListener listener) {
    if (blocks.isEmpty() && direct.isEmpty() && mirror.sensors().isEmpty()) {
      return;
    }
    double now = instant.get(0).seconds();
    for (Observation o : instant) {
      int key = 2 * o.station() + (o.type() == EventType.STATE ? 0 : 1);
      if ((o.type() == EventType.STATE || o.type() == EventType.FAIL) && !reporting.get(key)) {
        reporting.set(key);
        version = -1;
      }
    }
    arrange(mirror);
    for (BlockFilter block : blocks) {
      for (Observation o : instant) {
        if (o.type() == EventType.ARRIVE) {
          block.arrived(o.station());
        } else if (o.type() == EventType.FAIL || o.type() == EventType.REPAIR) {
          block.failuresChanged(
              o.station(), now, mirror.station(o.station()).machines().down().size());
        }
      }
    }
    if (!readings.isEmpty()) {
      read(now, mirror, counted, listener);
      readings.clear();
    }
  }

  private void read(
      double now, Mirror mirror, ObjIntConsumer<Reading> counted, MirrorListener listener) {
    DirectStation.Findings findings =
        new DirectStation.Findings() {
          @Override
          public void counted(Reading arrivals, int source) {
            counted.accept(arrivals, source);
          }

          @Override
          public void observed(int station, MachineObservation observation) {
            listener.machineObserved(station, observation, now);
          }
        };
    for (BlockFilter block : blocks) {
      block.read(now, readings, mirror);
      countArrivals(block.layout.inflows(), counted);
    }
    for (DirectStation station : direct) {
      countArrivals(
          station.layout.sourceCounters(),
          (it, source) ->
              counted.accept(
                  station instanceof FlowBalance balance && balance.contradicts(it, readings)
                      ? new Reading(it.sensor(), it.since(), it.time(), Double.NaN, it.cadence())
                      : it,
                  source));
      station.read(now, readings, mirror, findings);
    }
  }

  private void countArrivals(List<BlockLayout.Inflow> inflows, ObjIntConsumer<Reading> counted) {
    for (BlockLayout.Inflow inflow : inflows) {
      Reading reading = readings.get(inflow.sensor());
      if (reading != null && inflow.isFromOutside()) {
        counted.accept(reading, inflow.source());
      }
    }
  }

  /** Adds its posteriors to the others. Stations that report states have theirs in the mirror. */
  public List<SensedPosterior> conclude(double at, Mirror mirror, Posteriors inputs) {
    List<SensedPosterior> all = new ArrayList<>();
    blocks.forEach(block -> block.conclude(at, mirror, inputs).ifPresent(all::add));
    direct.stream()
        .filter(it -> !mirror.station(it.station).states().reportsStates())
        .forEach(it -> all.add(it.conclude(at, mirror, inputs)));
    return all;
  }

  /** Puts in the effective number of particles behind each of its inputs. */
  public void effectiveSizes(Map<String, Double> into) {
    blocks.forEach(
        block ->
            block.unknowns.inputNames().forEach(input -> into.put(input, block.effectiveSize)));
  }

  public Saved save() {
    return new Saved()
        .putAll("blocks", blocks, BlockFilter::save)
        .putAll("direct", direct, it -> it.save().put("signature", signature(it)));
  }

  private static String signature(DirectStation station) {
    return station.spec.name() + "\n" + station.method();
  }

  /** After the mirror has been restored. Returns the inputs that start afresh. */
  public Set<String> restore(Saved saved, Mirror mirror) {
    Set<String> reset = new LinkedHashSet<>();
    if (!mirror.sensors().isEmpty()) {
      arrange(
          mirror,
          layout ->
              saved.parts("blocks").stream()
                  .anyMatch(it -> it.text("signature").equals(layout.signature(model))));
    }
    for (BlockFilter block : blocks) {
      if (saved.parts("blocks").stream().noneMatch(block::tryRestore)) {
        reset.addAll(block.unknowns.inputNames());
      }
    }
    List<Saved> kept = saved.values().containsKey("direct") ? saved.parts("direct") : List.of();
    for (DirectStation station : direct) {
      kept.stream()
          .filter(it -> it.text("signature").equals(signature(station)))
          .findFirst()
          .ifPresentOrElse(
              station::restore,
              () -> reset.addAll(new ParameterVector(model, station.layout).inputNames()));
    }
    return reset;
  }

  private void arrange(Mirror mirror) {
    if (version != mirror.sensors().version()) {
      arrange(mirror, layout -> false);
    }
  }

  /**
   * A block, or a direct method, goes on as long as its stations and sensors stay the same. A block
   * that was {@code stored} stays one, so that it keeps what it has learned.
   */
  private void arrange(Mirror mirror, Predicate<BlockLayout> stored) {
    StationSensors sensors = mirror.sensors();
    version = sensors.version();
    IntPredicate measuresWork =
        station ->
            mirror.isSensed(station)
                && (mirror.station(station).states().reportsStates()
                    || sensors.has(station, SensorKind.BUSY)
                    || sensors.has(station, SensorKind.DURATION));
    Partition partition = new Partition(model, sensors, measuresWork);
    List<BlockFilter> filters = new ArrayList<>();
    List<DirectStation> stations = new ArrayList<>();
    IntStream.range(0, model.stations().size())
        .filter(measuresWork)
        .forEach(
            station ->
                stations.add(
                    DirectStation.measuringWork(
                        model, partition.layout(List.of(station)), mirror)));
    for (BlockLayout layout : partition.layouts()) {
      Optional<DirectStation> method = DirectStation.of(model, layout, mirror);
      if (method.isPresent()
          && !stored.test(layout)
          && blocks.stream().noneMatch(it -> it.layout.equals(layout) && it.isSettled())) {
        stations.add(method.get());
      } else {
        filters.add(
            blocks.stream()
                .filter(block -> block.layout.equals(layout))
                .findFirst()
                .orElseGet(() -> successor(layout)));
      }
    }
    stations.replaceAll(this::continued);
    direct = List.copyOf(stations);
    blocks = List.copyOf(filters);
    blocks.forEach(block -> block.shareEffortAmong(blocks.size()));
  }

  private DirectStation continued(DirectStation fresh) {
    DirectStation known =
        direct.stream()
            .filter(it -> signature(it).equals(signature(fresh)))
            .findFirst()
            .orElse(fresh);
    known.layout = fresh.layout;
    return known;
  }

  private BlockFilter successor(BlockLayout layout) {
    BlockFilter block = new BlockFilter(model, layout);
    blocks.stream()
        .filter(other -> other.layout.members().equals(layout.members()))
        .forEach(block::inherit);
    return block;
  }
}
