package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.StationSensors;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjIntConsumer;

/** Learns from readings where no entity is seen. It costs nothing until there is one. */
public final class SensorCalibration {
  private final Model model;
  private List<BlockFilter> blocks = List.of();
  private long version = -1;

  /** Of the current instant. */
  private final Map<Sensor, Reading> readings = new HashMap<>();

  public SensorCalibration(Model model) {
    this.model = model;
  }

  /** An independent copy, between instants. */
  public SensorCalibration(SensorCalibration other) {
    model = other.model;
    blocks = other.blocks.stream().map(BlockFilter::copy).toList();
    version = other.version;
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
   * source's arrivals alone, which need no simulation.
   */
  public void settle(List<Observation> instant, Mirror mirror, ObjIntConsumer<Reading> counted) {
    if (blocks.isEmpty() && mirror.sensors().isEmpty()) {
      return;
    }
    arrange(mirror.sensors());
    for (BlockFilter block : blocks) {
      instant.stream()
          .filter(o -> o.type() == EventType.ARRIVE)
          .forEach(o -> block.arrived(o.station()));
      if (!readings.isEmpty()) {
        block.read(instant.get(0).seconds(), readings, mirror);
        for (BlockLayout.Inflow inflow : block.layout.inflows()) {
          Reading reading = readings.get(inflow.sensor());
          if (reading != null && inflow.isFromOutside()) {
            counted.accept(reading, inflow.source());
          }
        }
      }
    }
    readings.clear();
  }

  public List<BlockPosterior> conclude(double at, Mirror mirror) {
    return blocks.stream().flatMap(block -> block.conclude(at, mirror).stream()).toList();
  }

  /** Puts in the effective number of particles behind each of its inputs. */
  public void effectiveSizes(Map<String, Double> into) {
    blocks.forEach(
        block ->
            block.unknowns.inputNames().forEach(input -> into.put(input, block.effectiveSize)));
  }

  public Saved save() {
    return new Saved().putAll("blocks", blocks, BlockFilter::save);
  }

  /** After the sensors have been restored. Returns the inputs that start afresh. */
  public Set<String> restore(Saved saved, StationSensors allSensors) {
    Set<String> reset = new LinkedHashSet<>();
    if (!allSensors.isEmpty()) {
      arrange(allSensors);
    }
    for (BlockFilter block : blocks) {
      if (saved.parts("blocks").stream().noneMatch(block::tryRestore)) {
        reset.addAll(block.unknowns.inputNames());
      }
    }
    return reset;
  }

  /** A block goes on as long as its stations and sensors stay the same. */
  private void arrange(StationSensors allSensors) {
    if (version != allSensors.version()) {
      version = allSensors.version();
      List<BlockFilter> before = blocks;
      blocks =
          new Partition(model, allSensors)
              .layouts().stream()
                  .map(
                      layout ->
                          before.stream()
                              .filter(block -> block.layout.equals(layout))
                              .findFirst()
                              .orElseGet(() -> successor(layout, before)))
                  .toList();
      blocks.forEach(block -> block.shareEffortAmong(blocks.size()));
    }
  }

  private BlockFilter successor(BlockLayout layout, List<BlockFilter> before) {
    BlockFilter block = new BlockFilter(model, layout);
    before.stream()
        .filter(other -> other.layout.members().equals(layout.members()))
        .forEach(block::inherit);
    return block;
  }
}
