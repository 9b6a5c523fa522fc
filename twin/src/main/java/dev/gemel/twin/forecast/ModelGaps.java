package dev.gemel.twin.forecast;

import dev.gemel.des.flow.ByClass;
import dev.gemel.twin.internal.input.AttributesInput;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.sensor.SensedPosterior;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Warns of the parts of a model that its data cannot support. */
final class ModelGaps {
  private static final int MIN_UNSERVED = 50;

  private ModelGaps() {}

  static List<String> warnings(
      Model model, Mirror mirror, Posteriors learned, List<SensedPosterior> blocks) {
    List<String> warnings = new ArrayList<>();
    for (int i = 0; i < model.sources().size() && !model.attributes().isEmpty(); i++) {
      SourceSpec source = model.sources().get(i);
      model
          .attributesUsedBy(i)
          .filter(
              index ->
                  !source.arrivals().equals(SourceSpec.NO_ARRIVALS)
                      && !source.attributes().distributions().containsKey(index))
          .mapToObj(index -> AttributesInput.name(source, model.attributes().get(index)))
          .filter(name -> learned.observations(name) == 0)
          .forEach(
              name ->
                  warnings.add(
                      name
                          + " has no data and is not given, so it is unknown for all who are to"
                          + " come, and counts as 1 in 'per' and 'units' and as 0 in 'plus'; give"
                          + " it under the source's 'attributes'"));
    }
    for (int i = 0; i < model.stations().size(); i++) {
      StationMirror station = mirror.station(i);
      if (station.waiting().size() >= MIN_UNSERVED
          && station.lastStart() == Double.NEGATIVE_INFINITY) {
        warnings.add(
            station.waiting().size()
                + " entities have arrived at "
                + model.stations().get(i).name()
                + " and none has started, so all are taken to be waiting; if the log has arrivals"
                + " alone, add events: {logged: arrivals} to the model");
      }
    }
    blocks.stream()
        .filter(SensedPosterior::isSimulated)
        .flatMap(block -> block.stations().stream())
        .map(model.stations()::get)
        .filter(ModelGaps::needsEntities)
        .forEach(
            station ->
                warnings.add(
                    station.name()
                        + " is known from sensors alone, and their filter leaves out teams,"
                        + " attributes, signals, clocks and redials; what it learned there may be"
                        + " biased"));
    if (model.feed().arrivalsOnly()
        && !mirror.hasSensors()
        && IntStream.range(0, model.sources().size())
            .anyMatch(source -> !Double.isNaN(mirror.lastEntry(source)))) {
      warnings.add("only arrivals are logged, so the runs start from an empty system");
    }
    return warnings;
  }

  private static boolean needsEntities(StationSpec station) {
    return station.teams() != null
        || station.rules().units() != null
        || !station.followUps().isEmpty()
        || !station.machines().speedSignals().isEmpty()
        || station.covariates().findAny().isPresent()
        || station.timings().values().stream()
            .flatMap(ByClass::values)
            .anyMatch(timing -> timing.terms().hasClock());
  }
}
